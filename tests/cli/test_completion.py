import shutil
import subprocess

import pytest


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not installed")
@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("man", ["maneuver"]),
        ("assess --method c", ["curvilinear"]),
        ("decide 90001 mi", ["mitigate"]),
        ("show al", ["alert.cdm"]),
    ],
)
def test_bash_completes_commands_options_and_files(command, ops, typed, offered):
    (ops / "script").write_text(command("completion", "bash").out)
    (ops / "alert.cdm").touch()
    ask = f"""source ./script; COMP_WORDS=(ccconsole {typed}); COMP_CWORD={len(typed.split())}
        _shtab_ccconsole 2>/dev/null; echo "${{COMPREPLY[@]}}" """
    assert subprocess.run(["bash", "-c", ask], capture_output=True, text=True).stdout.split() == offered
