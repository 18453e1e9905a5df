billow_add_pytest(plot . PYTHONPATH=${PROJECT_SOURCE_DIR}/drivers/plot)
