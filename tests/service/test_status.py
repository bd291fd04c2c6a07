import pytest

from ccconsole.service.status import InboxOwner, Program


def test_the_inboxs_owner_is_read_back_whatever_its_user_is_called():
    owner = InboxOwner(Program.WATCH, 'a@b (", set clock)', "host", 7)
    assert InboxOwner.loads(owner.dumps()) == owner
    replay = InboxOwner(Program.CONSOLE, "ops", "host", 7, has_set_clock=True)
    assert str(InboxOwner.loads(replay.dumps())) == "console (ops@host, process 7, set clock)"


@pytest.mark.parametrize("text", ["", "watch (ops@host, process 7)", '{"program":"wat', "[]", "7", '{"user":"a"}'])
def test_a_lock_file_that_is_old_or_damaged_names_nobody(text):
    assert InboxOwner.loads(text) is None
