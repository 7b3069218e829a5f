multistage_add_tests(workflow multistage::workflow multistage::families)
add_dependencies(workflow_tests multistage)
