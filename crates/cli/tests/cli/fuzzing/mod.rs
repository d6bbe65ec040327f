//! The fuzzer's seeds and dictionary, and any input with which it found a fault.

pub(crate) mod input;

use std::path::Path;

use crate::sandbox::ROOT;

#[test]
fn no_word_in_place_of_a_digit_makes_a_reader_panic() {
    let registry = matheur::registry();
    let dictionary = include_str!("../../../../../.testing/fuzz/words.dict");
    let words = dictionary.lines().filter(|it| it.starts_with('"') && !it.contains('\\'));
    let words = Vec::from_iter(words.map(|it| it.trim_matches('"')));
    assert!(words.contains(&"1e308"));
    for seed in input::seeds(&registry) {
        for (place, _) in seed.match_indices(|it: char| it.is_ascii_digit()) {
            for word in &words {
                let text = [&seed[..place], word, &seed[place + 1..]].concat();
                input::read(&registry, text.as_bytes());
            }
        }
    }
}

#[test]
fn no_seed_and_no_finding_makes_a_reader_panic() {
    let registry = matheur::registry();
    input::seeds(&registry).iter().for_each(|it| input::read(&registry, it.as_bytes()));
    let findings =
        Vec::from_iter(Path::new(ROOT).join(".testing/fuzz/findings").read_dir().unwrap());
    assert!(!findings.is_empty());
    for finding in findings {
        let path = finding.unwrap().path();
        println!("{}", path.display());
        input::read(&registry, &std::fs::read(path).unwrap());
    }
}
