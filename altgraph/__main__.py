from altgraph.cli import main

main()
