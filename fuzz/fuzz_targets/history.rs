#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| alphasim_fuzz::history(bytes));
