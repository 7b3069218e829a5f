find_package(valijson REQUIRED)

multistage_add_tests(input multistage::workflow valijson workbook_writer)
