//! A finished picture.

use std::io::Write;

use anyhow::{Result, ensure};
use layout::core::geometry::Point;

use super::layout::{LINE_HEIGHT, LOOP, Layout, text_size};
use super::{Edge, Picture};

/// A larger diagram is past reading, and slow to lay out.
const MOST_STATES: usize = 64;
const MOST_EDGES: usize = 160;
const MOST_CHARACTERS: usize = 10_000;

const MARGIN: f64 = 16.0;
const START_ARROW: f64 = 30.0;

impl Picture<'_> {
    pub(crate) fn write_svg(&self, out: &mut impl Write) -> Result<()> {
        let edges: Vec<_> = self.edges().take(MOST_EDGES + 1).collect();
        let characters =
            edges.iter().flat_map(|edge| &edge.label).chain(&self.names).map(|line| line.chars().count()).sum();
        let sizes = [
            (self.states(), MOST_STATES, "states"),
            (edges.len(), MOST_EDGES, "edges"),
            (characters, MOST_CHARACTERS, "characters in its labels"),
        ];
        for (size, most, unit) in sizes {
            ensure!(size <= most, "this picture goes past the limit of {most} {unit}; use `--format dot` and Graphviz");
        }

        let layout = Layout::new(&self.names, &edges);
        let (start, radius) = (layout.states[0], layout.radius);
        let mut canvas = Canvas { radius, lines: Vec::new(), shapes: Vec::new(), least: start, greatest: start };
        let beside = |distance: f64| offset(start, -distance, 0.0);
        canvas.arrow(beside(radius + START_ARROW), &[[beside(radius + 2.0), beside(radius + 1.0), beside(radius)]]);
        for (Edge { from, to, label }, route) in edges.iter().zip(&layout.routes) {
            let (source, target) = (layout.states[*from], layout.states[*to]);
            if from == to {
                canvas.self_loop(source, if route.label.y < source.y { -1.0 } else { 1.0 }, label);
            } else {
                canvas.edge(source, &route.points, target);
                canvas.label(route.label, label);
            }
        }
        for (state, &centre) in layout.states.iter().enumerate() {
            canvas.state(centre, &self.names[state], self.is_accepting(state));
        }
        let middle = (canvas.least.x + canvas.greatest.x) / 2.0;
        canvas.label(Point::new(middle, canvas.greatest.y + MARGIN + text_size(&self.caption).y / 2.0), &self.caption);
        canvas.write(out)
    }
}

/// SVG elements, and the box around them.
struct Canvas {
    /// That of a state.
    radius: f64,
    lines: Vec<String>,
    /// These go over the lines.
    shapes: Vec<String>,
    least: Point,
    greatest: Point,
}

impl Canvas {
    fn state(&mut self, centre: Point, name: &str, is_accepting: bool) {
        let Point { x, y } = centre;
        for radius in [self.radius].into_iter().chain(is_accepting.then_some(self.radius - 4.0)) {
            self.shapes.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="white" stroke="black"/>"#));
        }
        self.text(centre, name);
        self.cover(centre, Point::splat(2.0 * self.radius));
    }

    /// A curve that is level at each of the points. It meets the states at their sides, clear of any loops.
    fn edge(&mut self, source: Point, points: &[Point], target: Point) {
        let radius = self.radius;
        let stops = [&[source], points, &[target]].concat();
        let level = |at: Point, toward: Point| Point::new((at.x + toward.x) / 2.0, at.y);
        let ray = |centre: Point, toward: Point, distance: f64| {
            let Point { x, y } = toward.sub(centre);
            let angle = 0.65 * y.atan2(x.abs() / 2.0);
            offset(centre, distance * angle.cos().copysign(x), distance * angle.sin())
        };
        let (first, last) = (stops[1], stops[points.len()]);
        let mut curves: Vec<_> = stops.windows(2).map(|it| [level(it[0], it[1]), level(it[1], it[0]), it[1]]).collect();
        curves[0][0] = ray(source, first, 2.0 * radius);
        curves[points.len()] = [level(last, target), ray(target, last, 2.0 * radius), ray(target, last, radius)];
        self.arrow(ray(source, first, radius), &curves);
    }

    /// `side` is -1 for above the state, and 1 for below.
    fn self_loop(&mut self, centre: Point, side: f64, label: &[String]) {
        let at = |x: f64, y: f64| offset(centre, x, side * y);
        let (radius, reach) = (self.radius, self.radius + LOOP);
        let (across, along) = (radius * 0.4, radius * 0.92);
        self.arrow(at(-across, along), &[[at(-radius, reach + 6.0), at(radius, reach + 6.0), at(across, along)]]);
        self.label(at(0.0, reach + text_size(label).y / 2.0), label);
    }

    /// Each curve is two control points and an end.
    fn arrow(&mut self, start: Point, curves: &[[Point; 3]]) {
        let mut path = format!("M{:.1},{:.1} C", start.x, start.y);
        self.cover(start, Point::zero());
        for &point in curves.iter().flatten() {
            path += &format!(" {:.1},{:.1}", point.x, point.y);
            self.cover(point, Point::zero());
        }
        self.lines.push(format!(r#"<path d="{path}" fill="none" stroke="black" marker-end="url(#head)"/>"#));
    }

    /// Text on a white ground, which breaks the edge that it belongs to.
    fn label(&mut self, centre: Point, lines: &[String]) {
        let size = text_size(lines);
        let Point { x, y } = centre.sub(size.scale(0.5));
        self.shapes
            .push(format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{}" height="{}" fill="white"/>"#, size.x, size.y));
        for (place, line) in lines.iter().enumerate() {
            self.text(Point::new(centre.x, y + (place as f64 + 0.5) * LINE_HEIGHT), line);
        }
        self.cover(centre, size);
    }

    fn text(&mut self, centre: Point, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.shapes.push(format!(r#"<text x="{:.1}" y="{:.1}">{text}</text>"#, centre.x, centre.y + 4.5));
    }

    fn cover(&mut self, centre: Point, size: Point) {
        let (least, greatest) = (centre.sub(size.scale(0.5)), centre.add(size.scale(0.5)));
        self.least = Point::new(self.least.x.min(least.x), self.least.y.min(least.y));
        self.greatest = Point::new(self.greatest.x.max(greatest.x), self.greatest.y.max(greatest.y));
    }

    fn write(&self, out: &mut impl Write) -> Result<()> {
        let Point { x, y } = self.least.sub(Point::splat(MARGIN));
        let Point { x: width, y: height } = self.greatest.sub(self.least).add(Point::splat(2.0 * MARGIN));
        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x:.0} {y:.0} {width:.0} {height:.0}"
     font-family="monospace" font-size="14" text-anchor="middle" stroke-width="1.3">
<marker id="head" markerWidth="8" markerHeight="6" refX="8" refY="3" orient="auto"><path d="M0,0 8,3 0,6z"/></marker>
<rect x="{x:.0}" y="{y:.0}" {size} fill="white"/>"#
        )?;
        self.lines.iter().chain(&self.shapes).try_for_each(|element| writeln!(out, "{element}"))?;
        Ok(writeln!(out, "</svg>")?)
    }
}

fn offset(origin: Point, x: f64, y: f64) -> Point {
    origin.add(Point::new(x, y))
}
