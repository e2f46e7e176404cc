import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import fewadds

SCRIPT = Path(__file__).parents[2] / "scripts" / "extend-atlas"


def test_the_script_keeps_what_improves_on_the_atlas_with_the_command_that_makes_it(tmp_path):
    atlas = tmp_path / "atlas"
    for folder in (atlas, tmp_path / "scripts", tmp_path / "certificates" / "known"):
        folder.mkdir(parents=True)
    # The script reads the records beside it. These ask for a rank that the atlas has no program of.
    (tmp_path / "certificates/known/records.txt").write_text("2x2x2 7 15\n2x7x9 100 0\n")
    script = shutil.copy(SCRIPT, tmp_path / "scripts")
    for task, files in [("0", 0), ("1", 1)]:
        slurm = {"SLURM_ARRAY_TASK_COUNT": "2", "SLURM_ARRAY_TASK_ID": task}
        environment = os.environ | slurm | {"FEWADDS_ATLAS": str(atlas)}
        subprocess.run(
            [sys.executable, script, "600", "60000", "--passes", "1"],
            env=environment,
            check=True,
            timeout=900,
        )
        assert len(list(atlas.iterdir())) == files

    (saved,) = atlas.iterdir()
    command = json.loads(saved.read_text())["provenance"]["method"]
    command = command.replace("fewadds ", f"'{sys.executable}' -m fewadds ")
    again = tmp_path / "again.json"
    again.write_bytes(
        subprocess.run(command, shell=True, check=True, capture_output=True, timeout=900).stdout
    )
    assert fewadds.verify(again).lines == fewadds.verify(saved).lines
