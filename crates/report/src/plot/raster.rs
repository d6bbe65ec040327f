//! Grids of coloured cells, two side by side, each with its scale.

use matheur_core::Raster;
use plotters::prelude::*;

use super::{Area, Drawn, FONT, Plot, WIDTH, name};

const PANEL: i32 = WIDTH as i32 / 2;
const MARGIN: i32 = 16;
const HEAD: i32 = 34;
const FOOT: i32 = 52;
const TALLEST: f64 = 400.0;
const UNCOUNTED: RGBColor = RGBColor(228, 228, 228);
/// From light to dark, so that the order survives colour blindness and print.
const RAMP: [[f64; 3]; 5] =
    [[250., 220., 60.], [110., 195., 90.], [30., 145., 140.], [55., 85., 145.], [60., 10., 80.]];

pub(super) fn rasters(all: &[Raster]) -> Plot<'_> {
    let height = |pair: &[Raster]| {
        let own = pair.iter().map(|it| (cell_side(it) * it.rows.len() as f64) as i32);
        HEAD + own.max().unwrap_or(0) + FOOT
    };
    Plot::new(all.chunks(2).map(height).sum::<i32>() as u32, move |root| {
        let mut top = 0;
        for pair in all.chunks(2) {
            for (raster, left) in pair.iter().zip([MARGIN, PANEL + MARGIN]) {
                draw(root, raster, (left, top))?;
            }
            top += height(pair);
        }
        Ok(())
    })
}

fn cell_side(raster: &Raster) -> f64 {
    let columns = raster.rows.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let side = (f64::from(PANEL - 2 * MARGIN) / columns as f64)
        .min(TALLEST / raster.rows.len().max(1) as f64);
    if side >= 3.0 { side.floor() } else { side }
}

fn draw(root: &Area, raster: &Raster, (left, top): (i32, i32)) -> Drawn {
    root.draw(&Text::new(name(&raster.title), (left, top + 12), (FONT, 18)))?;
    let side = cell_side(raster);
    let corner = |column: usize, row: usize| {
        (left + (side * column as f64) as i32, top + HEAD + (side * row as f64) as i32)
    };
    for (row, cells) in raster.rows.iter().enumerate() {
        let mut column = 0;
        // One rectangle for a run of equal cells keeps the file small.
        for run in cells.chunk_by(PartialEq::eq) {
            if let Some(count) = run[0] {
                let corners = [corner(column, row), corner(column + run.len(), row + 1)];
                root.draw(&Rectangle::new(corners, shade(count, raster.most).filled()))?;
            }
            column += run.len();
        }
    }
    let (y, steps) = (corner(0, raster.rows.len()).1 + 12, raster.most.clamp(1, 40));
    let start = left + 8 * raster.legend.len() as i32 + 24;
    let x = |step: u32| start + (160 * step / steps) as i32;
    for step in 0..steps {
        root.draw(&Rectangle::new(
            [(x(step), y), (x(step + 1), y + 14)],
            shade(step + 1, steps).filled(),
        ))?;
    }
    root.draw(&Rectangle::new([(x(steps) + 50, y), (x(steps) + 64, y + 14)], UNCOUNTED.filled()))?;
    let labels = [
        (left, format!("{} 1", name(&raster.legend))),
        (x(steps) + 6, raster.most.to_string()),
        (x(steps) + 70, "none".to_owned()),
    ];
    for (x, text) in labels {
        root.draw(&Text::new(text, (x, y + 2), (FONT, 16)))?;
    }
    Ok(())
}

pub(super) fn shade(count: u32, most: u32) -> RGBColor {
    if count == 0 {
        return UNCOUNTED;
    }
    let place = 4.0 * (f64::from(count - 1) / f64::from(most.max(2) - 1)).min(1.0);
    let low = (place as usize).min(3);
    let mix = |channel: usize| {
        let (from, to) = (RAMP[low][channel], RAMP[low + 1][channel]);
        (from + (to - from) * (place - low as f64)) as u8
    };
    RGBColor(mix(0), mix(1), mix(2))
}
