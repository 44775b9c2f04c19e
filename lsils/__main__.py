from lsils.cli import main

main()
