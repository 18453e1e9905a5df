# Small cases of the kinds that solvers get wrong. Each case file says what is right.
foreach(topic beds forcing open_sides units)
  billow_add_pytest(faults.${topic} test_${topic}.py)
endforeach()
