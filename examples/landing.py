"""Land the five Dakar scenarios of Diallo, Ndiaye and Seck (2012), eight minutes apart."""

from pathlib import Path

import altgraph

for file in sorted((Path(__file__).parent / "runway").glob("dakar-*.csv")):
    flights = altgraph.read_movements(file)
    result = altgraph.Runways(flights, separation=8).solve()
    print(f"{file.stem}: {len(flights)} flights, {result.headline()}")

print(result.schedule)
print(altgraph.Runways(flights, separation=8, runways=2).solve().headline(), "on two runways")
