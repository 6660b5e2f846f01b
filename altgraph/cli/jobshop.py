from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from altgraph.cli.common import Solving


def jobshop(
    file: Annotated[Path, Argument(help="A job shop in the OR-Library format.")],
    solving: Solving,
    variant: Annotated[
        str, Option(help="classic, no-wait, blocking or blocking-no-swap.")
    ] = "classic",
) -> None:
    """Solve a job shop."""
    from altgraph.jobshop import JobShop, read_jobshop

    solving.run(lambda: JobShop(read_jobshop(file), variant), [file])
