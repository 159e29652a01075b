netprox_test(report_test netprox_cli)
