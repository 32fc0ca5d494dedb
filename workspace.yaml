load_from:
  - python_module:
      module_name: macro_assets.definitions
