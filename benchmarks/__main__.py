"""`make bench`: measure, print each table, and rewrite the results in docs/benchmarks.md."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.boards import on_virtual_boards
from benchmarks.editing import edit_latency
from benchmarks.peers import install_peers
from benchmarks.processes import command_costs, ifc_costs, planning_rate
from benchmarks.report import Table, hardware, with_results
from benchmarks.streaming import streaming_rate
from benchmarks.winding import placement, winding_time
from winder.files import write_files

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "benchmarks.md"


def _tables(scratch: Path, peers: Path) -> Iterator[Table]:
    yield winding_time()
    yield placement()
    yield on_virtual_boards()
    yield command_costs(scratch)
    yield edit_latency(scratch)
    yield ifc_costs(scratch)
    yield planning_rate(scratch, peers)
    yield streaming_rate(scratch, peers)


def main() -> None:
    parts = [f"{hardware()}\n"]
    peers = install_peers(ROOT / "build" / "bench-venv")
    with tempfile.TemporaryDirectory(prefix="winder-bench-") as scratch:
        for table in _tables(Path(scratch), peers):
            print(table, flush=True)
            parts.append(str(table))
    page = with_results(PAGE.read_text(encoding="utf-8"), "\n".join(parts))
    write_files({PAGE: page.encode("utf-8")})


if __name__ == "__main__":
    main()
