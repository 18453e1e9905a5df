# Small cases of the kinds that solvers get wrong. Each case file says what is right.
foreach(topic beds forcing mesh_files open_sides periodic_joins units warnings)
  billow_add_pytest(faults.${topic} test_${topic}.py)
endforeach()
