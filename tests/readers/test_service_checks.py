"""A row whose service is at odds with the rest of it is read so as to protect most."""

import pytest

from broadcast_spacing.plugin.readers.read import read_stations


def read(saved, titles, cells):
    return read_stations(saved(f"{titles},lat,lon\n{cells},32.3,-99.3\n"))


@pytest.mark.parametrize(
    ("titles", "cells", "service"),
    [
        ("call,freq,class,ERP,Type", "KAAA,95.9,C1,100,Relay", "FM"),
        ("call,channel,class,Programming Type", "KAAA,240,A,Repeater", "FM"),
        ("call,channel,class,service", "KAAA,240,C2,FX", "FM"),
        ("call,channel,ERP,service", "KAAA,240,50,Translator", "FM"),
        ("call,channel,Station Type", "KAAA,24,Repeater", "DTV"),
        ("call,channel,ERP,service", "KAAA,24,1000,LPTV", "DTV"),
        ("call,channel,Service Area", "KAAA,24,TX", "DTV"),
        ("call,channel,Service Area", "KAAA,24,CA", "DTV"),
        ("call,service,channel,class", "KAAA,AM,240,A", "FM"),
        ("call,band,freq", "KAAA,AM,95.9", "FM"),
        ("call,channel,class,service", "NEW,240,B,FB", "FM_BOOSTER"),
        ("call,channel,Type", "K240ZZ,240,Repeater", "FM_TRANSLATOR"),
        ("call,channel,ERP,service", "KAAA,24,15,LD", "LPTV"),
    ],
)
def test_the_service_that_the_whole_row_bears_out(saved, titles, cells, service):
    assert [one.service for one in read(saved, titles, cells).records] == [service]


def test_an_auxiliary_under_a_heading_of_something_else_is_screened(saved):
    assert [one.channel for one in read(saved, "call,channel,class,Feed type", "KAAA,240,A,Backup").doubts] == [240]
