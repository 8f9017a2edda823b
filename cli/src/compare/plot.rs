//! An experiment's figures as a plot, on a logarithmic scale.

use anyhow::Result;
use plotters::prelude::*;

use super::experiments::{Experiment, Series};
use super::ways::{WAYS, Way};

const SIZE: (u32, u32) = (880, 440);
const LEGEND_WIDTH: u32 = 210;
const FONT: &str = "sans-serif";

/// One for each way. Neighbours' lines may coincide, so they also differ in their marks.
const COLOURS: [RGBColor; WAYS.len()] = [
    RGBColor(214, 39, 40),
    RGBColor(31, 119, 180),
    RGBColor(44, 160, 44),
    RGBColor(255, 127, 14),
    RGBColor(148, 103, 189),
    RGBColor(23, 190, 207),
    RGBColor(0, 0, 0),
    RGBColor(188, 160, 0),
    RGBColor(227, 60, 170),
    RGBColor(140, 86, 75),
];

/// Outlines around a point: a square, a triangle, a diamond and a cross.
const MARKS: [&[(i32, i32)]; 4] = [
    &[(-4, -4), (4, -4), (4, 4), (-4, 4), (-4, -4)],
    &[(0, -4), (4, 3), (-4, 3), (0, -4)],
    &[(0, -5), (5, 0), (0, 5), (-5, 0), (0, -5)],
    &[(-3, -3), (3, 3), (0, 0), (-3, 3), (3, -3)],
];

pub(super) fn svg(experiment: &Experiment, points: &[u64], series: &[Series]) -> Result<String> {
    let values = || series.iter().flat_map(|(_, values)| values).copied().filter(|&value| value > 0.0);
    let least = 10f64.powf(values().fold(f64::MAX, f64::min).log10().floor());
    let greatest = 10f64.powf(values().fold(least, f64::max).log10().floor() + 1.0);

    let mut text = String::new();
    let page = SVGBackend::with_string(&mut text, SIZE).into_drawing_area();
    page.fill(&WHITE)?;
    let (left, legend) = page.split_horizontally(SIZE.0 - LEGEND_WIDTH);
    let mut chart = ChartBuilder::on(&left)
        .caption(experiment.title, (FONT, 20))
        .margin(12)
        .margin_right(30)
        .x_label_area_size(44)
        .y_label_area_size(if greatest > 1e6 { 130 } else { 76 })
        .build_cartesian_2d(0..points.last().copied().unwrap_or(1), (least * 0.999..greatest * 1.001).log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(1) // With 0, plotters never returns.
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.12))
        .label_style((FONT, 15))
        .x_labels(6)
        .y_labels(12)
        .x_label_formatter(&|&x| figure(x as f64))
        .y_label_formatter(&|&y| figure(y))
        .x_desc(experiment.axes[0])
        .y_desc(experiment.axes[1])
        .draw()?;

    for (row, (way, values)) in (0..).zip(series) {
        let (colour, mark) = look(way);
        let line = points.iter().copied().zip(values.iter().copied()).filter(|&(_, value)| value > 0.0);
        chart.draw_series(LineSeries::new(line.clone(), colour))?;
        chart.draw_series(line.map(|point| EmptyElement::at(point) + PathElement::new(mark, colour)))?;
        let key = EmptyElement::at((18, 60 + 24 * row))
            + PathElement::new([(-14, 0), (14, 0)], colour)
            + PathElement::new(mark, colour)
            + Text::new(way.name, (22, -6), (FONT, 16));
        legend.draw(&key)?;
    }
    page.present()?;
    drop((chart, legend));
    drop((left, page));
    Ok(text)
}

/// A way looks the same in every plot.
fn look(way: &Way) -> (RGBColor, &'static [(i32, i32)]) {
    let place = WAYS.iter().position(|known| known.name == way.name).unwrap_or(0);
    (COLOURS[place], MARKS[place % MARKS.len()])
}

/// A tick's value, with its thousands grouped and no needless zeros.
fn figure(value: f64) -> String {
    if value < 1.0 {
        return format!("{value:.9}").trim_end_matches('0').trim_end_matches('.').to_owned();
    }
    indicatif::HumanCount(value.round() as u64).to_string()
}
