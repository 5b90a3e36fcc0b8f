"""The FCC's files that go with its stations: contours, LMS tables and towers."""
