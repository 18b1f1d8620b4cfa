#![cfg_attr(fuzzing, no_main)]

subkey_fuzz::target!(rules);
