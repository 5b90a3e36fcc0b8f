"""Where release 1.0.0 had `replacing`, for scripts written against it."""

from ..layers.files.drafts import replacing

__all__ = ["replacing"]
