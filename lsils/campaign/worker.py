"""What each process that `lsils run` starts runs: `python -m lsils.campaign.worker FOLDER`."""

import json
import shutil
import sys
from pathlib import Path

from lsils.campaign import plan
from lsils.campaign.owner import Owner
from lsils.campaign.work import work
from lsils.errors import InputError
from lsils.parallel.inprocess import InProcessWorld
from lsils.parallel.lifeline import Lifeline
from lsils.parallel.mpi import MpiWorld
from lsils.run.interrupts import Interrupts

ORDERS = "orders.json"


def main(folder: Path) -> None:
    lifeline, orders = Lifeline(folder), json.loads((folder / ORDERS).read_bytes())
    runs, owner = plan.unpacked(orders["runs"]), Owner.this_process(orders["command"], folder.name, None)
    make_world = MpiWorld if orders["mpi"] else InProcessWorld
    try:
        with Interrupts(patient=True) as interrupts, make_world(runs[0].cell.ranks) as world:
            work(Path(orders["out"]), runs, world, owner, interrupts, lifeline.stop)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    finally:
        if lifeline.is_orphaned:
            shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
