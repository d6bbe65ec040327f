//! The whole `matheur` command line, with one more algorithm.

use matheur::cflp::{Cflp, Instance, Solution};
use matheur::{Algorithm, Conclusion, Run, Stop, parameters};

parameters! {
    struct Settings {
        /// The probability that a site is open at the start of a round.
        density: f64 = 0.8, Ours, Real(0.0, 1.0);
    }
}

/// Opens many sites, and then closes, in random order, each that does not pay.
struct Mine;

impl Algorithm<Cflp> for Mine {
    const NAME: &'static str = "mine";
    const SUMMARY: &'static str = "Randomised drop heuristic";
    const WORK: &'static str = "sets of sites priced";
    type Parameters = Settings;

    fn solve(
        instance: &Instance,
        settings: &Settings,
        run: &mut Run<Solution>,
    ) -> Result<Conclusion, Stop> {
        loop {
            let mut open: Vec<usize> = (0..instance.sites()).collect();
            open.retain(|_| run.rng().between(0.0, 1.0) < settings.density);
            run.rng().shuffle(&mut open);
            let mut least = price(instance, &open, run)?;
            for site in open.clone() {
                let others: Vec<usize> =
                    open.iter().copied().filter(|&other| other != site).collect();
                let cost = price(instance, &others, run)?;
                if cost < least {
                    least = cost;
                    open = others;
                }
            }
        }
    }
}

/// Offers the cheapest solution from these sites. Its cost is infinite if they cannot hold the demand.
fn price(instance: &Instance, sites: &[usize], run: &mut Run<Solution>) -> Result<f64, Stop> {
    run.spend()?;
    let Some((cost, solution)) = instance.serve_from(sites) else { return Ok(f64::INFINITY) };
    run.offer(cost, solution)?;
    Ok(cost)
}

fn main() -> std::process::ExitCode {
    matheur::main(matheur::registry().with::<Cflp, Mine>())
}
