"""The exhibit says which contours are the FCC's, and of what date."""

import numpy as np

from broadcast_spacing.plugin.core.contours.published import PublishedContour
from broadcast_spacing.plugin.exhibit.words import published
from pairs import only, other, ours, settle


def test_the_showing_and_the_basis_give_the_date_only_of_a_contour_that_is_used():
    station = other(100, erp_kw=6.0, directional=True)
    station = station._replace(fcc_contour=PublishedContour(*station.point, np.full(360, 70.0), "2020-10-15").text)
    translator, at_class_maximum = settle(ours(240, "", "FM_TRANSLATOR", erp_kw=0.25), station), settle(ours(), station)
    said = [
        [published.origin(only(one), only(one).protection), *published.basis_lines(one)]
        for one in (translator, at_class_maximum)
    ]
    assert [["2020-10-15" in text for text in texts] for texts in said] == [[True, True], [False]]
