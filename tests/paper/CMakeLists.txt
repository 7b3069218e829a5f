multistage_add_tests(paper)
