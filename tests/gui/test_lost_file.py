from broadcast_spacing.plugin.layers.files.guard import file_of
from gui.document_steps import start_demo


def test_stations_whose_file_goes_give_no_verdict_until_it_is_back(d):
    start_demo(d)
    feed = d.session.feed
    count, folder = feed.rulebook.stations.count, file_of(feed.layer).parent
    away = folder.rename(folder.with_name("away"))
    assert feed.notice_file_changes()
    d.pause(300)
    assert feed.problem and feed.rulebook is None and d.session.study is None
    away.replace(folder)
    assert feed.notice_file_changes()
    d.settle()
    assert feed.rulebook.stations.count == count and d.session.study
