//! Each method on a noisy response whose optimum is known.

use matheur_core::{Rng, derive_seed};
use matheur_lab::LabError;
use matheur_tune::{Configuration, Method, Space, Trials};

const METHODS: [Method; 4] = [Method::Race, Method::Brkga, Method::Rsm, Method::Random];
const SPACE: &str = "kind = { choices = ['a', 'b', 'c'], default = 'a' }
share = { range = [0.0, 1.0], default = 0.2 }
size = { range = [1, 10000], log = true, default = 1000 }";

/// It is 0 for kind c, share 0.7 and size 30.
fn excess(configuration: &Configuration) -> f64 {
    let [share, size] = [1, 2].map(|it| configuration[it].1.parse::<f64>().unwrap());
    let (x, y) = (share - 0.7, (size / 30.0).log10() / 4.0);
    5.0 * f64::from(configuration[0].1 != "c") + 60.0 * (x * x + y * y) + 28.0 * x * y
}

/// The result, and the runs that were asked for. Blocks differ far more than configurations do.
fn tune(
    method: Method,
    space: &str,
    budget: usize,
    seed: u64,
) -> Result<(Configuration, usize), LabError> {
    let (space, mut asked) = (Space::new(None, &toml::from_str(space).unwrap())?, 0);
    let mut response = |runs: &[(Configuration, usize)]| {
        asked += runs.len();
        let noise = |it: &(Configuration, usize)| {
            Rng::new(derive_seed(seed, &format!("{:?}", it.0), it.1 as u32)).normal()
        };
        let cost = |it: &(Configuration, usize)| {
            if it.0[1].1.parse::<f64>().unwrap() > 0.99 {
                f64::INFINITY
            } else {
                excess(&it.0) + 50.0 * (it.1 % 7) as f64 + noise(it)
            }
        };
        Ok(runs.iter().map(cost).collect())
    };
    let best = method.tune(&mut Trials::new(&space, budget, &mut response), seed)?.0;
    Ok((best, asked))
}

#[test]
fn each_method_ends_within_the_noise_of_the_optimum() {
    let means = METHODS.map(|method| {
        (0..20).map(|seed| excess(&tune(method, SPACE, 1000, seed).unwrap().0)).sum::<f64>() / 20.0
    });
    println!("{means:?}");
    assert!(
        means.iter().all(|&it| it < 1.0) && means[..3].iter().all(|&it| it < means[3]),
        "{means:?}"
    );
}

#[test]
fn no_budget_is_passed_and_one_too_small_is_refused() {
    let few = "a.choices = ['c']\nb.choices = [0.1, 0.7]\nc.choices = [30]";
    let many = format!(
        "{SPACE}\n{}",
        String::from_iter((0..6).map(|it| format!("x{it}.range = [0, 3]\n")))
    );
    for (method, budget) in
        METHODS.into_iter().flat_map(|it| (1..130).step_by(3).map(move |budget| (it, budget)))
    {
        for space in [SPACE, few, &many] {
            match tune(method, space, budget, 1) {
                Ok((best, asked)) => assert!(
                    asked <= budget && (space != few || best[1].1 == "0.7"),
                    "{method:?} {budget}"
                ),
                Err(error) => assert!(
                    budget < 100 && error.to_string().contains("needs a budget of at least"),
                    "{method:?} {budget}: {error}"
                ),
            }
        }
    }
}
