from ccconsole.cli.main import main

raise SystemExit(main())
