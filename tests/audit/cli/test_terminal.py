from audit.cli.terminal import Terminal


def test_notes_go_to_stderr_and_the_summary_to_stdout_and_a_log_gets_no_bar(capsys):
    terminal = Terminal()
    terminal.note("two\nlines")
    with terminal.progress("Assessing", 2) as advance:
        advance(2)
    terminal.finished("first\nsecond")
    assert capsys.readouterr() == ("first\nsecond\n", "two lines\n")
