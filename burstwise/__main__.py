from burstwise.commands import main

main()
