//! Spells the sequence out.

use matheur_core::Check;

use crate::{Instance, Solution};

pub(crate) fn check(
    Instance { oligos, length }: &Instance,
    Solution { order }: &Solution,
) -> Check {
    let (mut sequence, mut is_used, mut violations, mut last) =
        (Vec::new(), vec![false; oligos.len()], Vec::new(), 0);
    for &index in order {
        let Some(oligo) = oligos.get(index) else {
            return Check {
                objective: None,
                violations: vec![format!("there is no oligo {index}; they count from 0")],
            };
        };
        if std::mem::replace(&mut is_used[index], true) {
            violations.push(format!("oligo {index} is there twice"));
        }
        let shared =
            (0..oligo.len().min(last)).rfind(|&it| sequence.ends_with(&oligo[..it])).unwrap_or(0);
        sequence.extend(&oligo[shared..]);
        last = oligo.len();
    }
    if sequence.len() > *length {
        violations.push(format!(
            "the sequence has {} letters, over the length of {length}",
            sequence.len()
        ));
    }
    Check { objective: Some(order.len() as f64), violations }
}
