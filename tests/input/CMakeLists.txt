find_package(valijson REQUIRED)

multistage_add_tests(input multistage_app valijson)
