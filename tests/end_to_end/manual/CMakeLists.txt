billow_add_pytest(manual .)
