from myobench.cli import main

raise SystemExit(main())
