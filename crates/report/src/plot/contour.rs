//! A fitted surface in bands of equal height, with its design and its lowest point.

use matheur_tune::Contour;
use plotters::prelude::*;

use super::raster::shade;
use super::{FONT, Plot, extent, marker, name};
use crate::page::number::short;

const BANDS: u32 = 10;
const SIDE: f64 = 420.0;
const LEFT: i32 = 130;
const TOP: i32 = 44;

pub(crate) fn contour(Contour { axes, heights, design, lowest }: &Contour) -> Plot<'_> {
    Plot::new(TOP as u32 + SIDE as u32 + 70, move |root| {
        let place = |[x, y]: [f64; 2]| (LEFT + (SIDE * x) as i32, TOP + (SIDE * (1.0 - y)) as i32);
        let ((low, high), size) = (extent(heights.concat()), heights.len() as f64);
        let band = |height: f64| {
            (1 + (f64::from(BANDS) * (height - low) / (high - low)) as u32).min(BANDS)
        };
        for (row, cells) in heights.iter().enumerate() {
            let mut column = 0;
            for run in cells.chunk_by(|&a, &b| band(a) == band(b)) {
                let corners = [(column, row + 1), (column + run.len(), row)]
                    .map(|(x, y)| place([x as f64 / size, y as f64 / size]));
                root.draw(&Rectangle::new(corners, shade(band(run[0]), BANDS).filled()))?;
                column += run.len();
            }
        }
        let (key, label) = (LEFT + SIDE as i32 + 40, |text: String, at: (i32, i32)| {
            root.draw(&Text::new(text, at, (FONT, 17)))
        });
        for at in design.iter().map(|&it| place(it)).chain([(key + 10, TOP + 320)]) {
            root.draw(&Circle::new(at, 5, WHITE.filled()))
                .and(root.draw(&Circle::new(at, 5, BLACK)))?;
        }
        [place(*lowest), (key + 10, TOP + 345)]
            .into_iter()
            .try_for_each(|at| root.draw(&(EmptyElement::at(at) + marker(0))))?;
        for step in 0..BANDS {
            let y = TOP + 30 + 26 * step as i32;
            root.draw(&Rectangle::new(
                [(key, y), (key + 20, y + 26)],
                shade(step + 1, BANDS).filled(),
            ))?;
            label(
                short(low + (high - low) * f64::from(step) / f64::from(BANDS)),
                (key + 28, y - 6),
            )?;
        }
        [("Fitted gap, %", -28, 0), ("design point", 0, 314), ("lowest", 0, 339)]
            .into_iter()
            .try_for_each(|(text, x, y)| label(text.to_owned(), (key + 28 + x, TOP + y)))?;
        for (side, (title, ticks)) in axes.iter().enumerate() {
            for (step, tick) in ticks.iter().enumerate() {
                let share = step as f64 / (ticks.len() - 1).max(1) as f64;
                let ((x, y), width) =
                    (place([[share, 0.0], [0.0, share]][side % 2]), 7 * tick.len() as i32);
                label(name(tick), [(x - width / 2, y + 12), (x - width - 14, y - 6)][side % 2])?;
            }
            label(
                name(title),
                [(LEFT + SIDE as i32 / 2 - 30, TOP + SIDE as i32 + 40), (20, 10)][side % 2],
            )?;
        }
        Ok(())
    })
}
