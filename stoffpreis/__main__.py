from stoffpreis.cli import main

main()
