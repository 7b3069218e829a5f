multistage_add_tests(report multistage::workflow)
add_dependencies(report_tests multistage)
