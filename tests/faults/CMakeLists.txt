# Small cases of the kinds that solvers get wrong. Each case file says what is right.
foreach(topic beds changed_cases forcing mesh_files open_sides own_files resolution periodic_joins units warnings)
  billow_add_pytest(faults.${topic} test_${topic}.py)
endforeach()
