//! Stacked bars with their limits, one chart under the other.

use matheur_core::Bars;
use plotters::prelude::*;

use super::{Area, Drawn, FONT, Plot, colour, extent, name, tick};

const HEIGHT: u32 = 250;

pub(super) fn bars(all: &[Bars]) -> Plot<'_> {
    Plot::new(HEIGHT * all.len() as u32, move |root| {
        root.split_evenly((all.len(), 1)).iter().zip(all).try_for_each(|(area, it)| draw(area, it))
    })
}

fn draw(area: &Area, bars: &Bars) -> Drawn {
    let count = bars.series.iter().map(|it| it.1.len()).max().unwrap_or(0);
    let stacked = |bar: usize, series: usize| -> f64 {
        bars.series[..series].iter().filter_map(|it| it.1.get(bar)).sum()
    };
    let totals = (0..count).map(|bar| stacked(bar, bars.series.len()));
    let (low, high) = extent(totals.chain(bars.limits.iter().flatten().copied()).chain([0.0]));
    let mut chart = (ChartBuilder::on(area).margin(10).margin_top(34))
        .x_label_area_size(44)
        .y_label_area_size(84)
        .build_cartesian_2d(0.4..count as f64 + 0.6, low..1.05 * high)?;
    let whole = |value: &f64| if value.fract() == 0.0 { tick(*value) } else { String::new() };
    (chart.configure_mesh().disable_x_mesh().max_light_lines(0).y_labels(5))
        .label_style((FONT, 15))
        .x_label_formatter(&whole)
        .y_label_formatter(&|it| tick(*it))
        .x_desc(name(&bars.across))
        .y_desc(name(&bars.title))
        .draw()?;
    let key = |place: usize, label: &str, style: ShapeStyle, half: i32| -> Drawn {
        let x = 94 + 210 * place as i32;
        area.draw(&Rectangle::new([(x, 18 - half), (x + 14, 18 + half)], style))?;
        Ok(area.draw(&Text::new(name(label), (x + 20, 12), (FONT, 17)))?)
    };
    for (index, (label, _)) in bars.series.iter().enumerate() {
        let style = colour(index + 1).filled();
        chart.draw_series((0..count).map(|bar| {
            let x = bar as f64 + 1.0;
            Rectangle::new(
                [(x - 0.4, stacked(bar, index)), (x + 0.4, stacked(bar, index + 1))],
                style,
            )
        }))?;
        key(index, label, style, 7)?;
    }
    let limits = (1..).zip(&bars.limits).filter_map(|(x, it)| Some((f64::from(x), (*it)?)));
    let line = |(x, y)| PathElement::new([(x - 0.5, y), (x + 0.5, y)], BLACK.stroke_width(2));
    chart.draw_series(limits.map(line))?;
    if bars.limits.iter().any(Option::is_some) {
        key(bars.series.len(), "limit", BLACK.filled(), 1)?;
    }
    Ok(())
}
