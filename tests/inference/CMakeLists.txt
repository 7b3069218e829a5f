multistage_add_tests(inference multistage::workflow multistage::families)
add_dependencies(inference_tests multistage)
