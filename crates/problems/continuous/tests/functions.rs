//! The functions against values worked out by hand, and the swarm.

use matheur_continuous::*;
use matheur_core::Problem;
use matheur_core::abilities::Generated;
use matheur_testing::{outcome, read, refusal};

#[test]
fn each_function_is_0_at_its_shift_and_right_one_step_away() {
    let ackley = 20.0 - 20.0 * (-0.2 * 0.5_f64.sqrt()).exp();
    for (name, away) in [
        ("sphere", 1.0),
        ("rosenbrock", 901.0),
        ("rastrigin", 1.0),
        ("ackley", ackley),
        ("griewank", 1.00025 - 1_f64.cos()),
    ] {
        let instance = read::<Continuous>(&format!("FUNCTION: {name}\nSHIFT: 1 -2"));
        for (point, expected) in [(vec![1.0, -2.0], 0.0), (vec![2.0, -2.0], away)] {
            let claimed = instance.value(&point);
            let checked = Continuous::check(&instance, &Solution { point, forecast_error: None })
                .validate(Some(claimed));
            assert!((checked.unwrap() - expected).abs() < 1e-12, "{name}");
        }
    }
    assert!(
        refusal::<Continuous>("FUNCTION: rastrigin\nSHIFT: 1 6").starts_with("line 2, column 10")
    );
}

#[test]
fn every_model_finds_the_least_of_a_sphere_and_only_a_tuned_one_forecasts() {
    for model in ["fixed", "mean", "linear", "neighbours"] {
        let (outcome, value) = outcome::<Continuous, Pso>(
            &Continuous::generate("functions/sphere-3").unwrap(),
            &format!("model={model}"),
            Some(5000),
        );
        assert!(
            value.unwrap() < 1e-4
                && outcome.facts.contains_key("forecast_error") == (model != "fixed"),
            "{model}: {value:?}"
        );
    }
}

#[test]
fn stated_dimensions_show_that_a_file_is_cut() {
    let text = "FUNCTION: sphere\nDIMENSIONS: 3\nSHIFT: 1 2 3";
    assert_eq!(read::<Continuous>(text).dimensions(), 3);
    assert!(refusal::<Continuous>(&text[..text.len() - 2]).contains("ends where a coordinate"));
}
