//! Where the states and edges go, as layout-rs places them in ranks from left to right.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::Edge;

pub(super) const RADIUS: f64 = 22.0;
/// How far a loop reaches from the centre of its state.
pub(super) const LOOP: f64 = RADIUS + 26.0;
pub(super) const LINE_HEIGHT: f64 = 16.0;
const CHARACTER_WIDTH: f64 = 8.5;

pub(super) struct Layout {
    pub(super) states: Vec<Point>,
    /// One for each edge.
    pub(super) routes: Vec<Route>,
}

pub(super) struct Route {
    /// What the edge passes, in order from its source to its target.
    pub(super) points: Vec<Point>,
    /// For a loop, this tells the side of the state that has room for it.
    pub(super) label: Point,
}

impl Layout {
    pub(super) fn new(states: usize, edges: &[Edge]) -> Layout {
        let direction = Orientation::LeftToRight;
        let mut graph = VisualGraph::new(direction);
        let size = Point::splat(2.0 * RADIUS);
        let circle = Element::create(ShapeKind::new_circle(""), StyleAttr::simple(), direction, size);
        let nodes: Vec<_> = (0..states).map(|_| graph.add_node(circle.clone())).collect();
        for (index, edge) in edges.iter().enumerate() {
            let room = if edge.from == edge.to { Point::splat(LOOP) } else { Point::new(24.0, 0.0) };
            graph.add_edge(arrow(index, text_size(&edge.label).add(room)), nodes[edge.from], nodes[edge.to]);
        }
        let mut paths = Paths(vec![(Vec::new(), false); edges.len()]);
        graph.do_it(false, false, false, &mut paths);

        // A path touches the side of each box that is kept free for it. Ours go level through the middle.
        let touched: Vec<_> = graph.iter_nodes().map(|node| (graph.pos(node).center(), node)).collect();
        let states: Vec<_> = nodes.iter().map(|&node| graph.pos(node).center()).collect();
        let ranks: Vec<_> = (0..graph.dag.num_levels()).map(|rank| position(&graph, rank)).collect();
        let route = |((path, is_reversed), edge): (&(Vec<Point>, bool), &Edge)| {
            let mut route = Route { points: Vec::new(), label: path[0] };
            for &(_, node) in path.iter().filter_map(|at| touched.iter().find(|(point, _)| point == at)) {
                let middle = Point::new(ranks[graph.dag.level(node)], graph.pos(node).middle().y);
                let passes_state = states.iter().any(|state| (state.x - middle.x).abs() < RADIUS);
                let mut half = Point::new(if passes_state { RADIUS } else { 1.0 }, 0.0);
                if let ShapeKind::Connector(Some(_)) = graph.element(node).shape {
                    (route.label, half.x) = (middle, text_size(&edge.label).x / 2.0);
                }
                route.points.extend([middle.sub(half), middle.add(half)]);
            }
            if *is_reversed {
                route.points.reverse();
            }
            route
        };
        let routes = paths.0.iter().zip(edges).map(route).collect();
        Layout { states, routes }
    }
}

/// How far to the right a rank is. layout-rs nudges some labels out of theirs, even onto a state, so they go back.
fn position(graph: &VisualGraph, rank: usize) -> f64 {
    let nodes = graph.dag.row(rank);
    let mut places: Vec<_> = nodes.iter().map(|&node| graph.pos(node).middle().x).collect();
    if let Some(state) = nodes.iter().position(|&node| !graph.is_connector(node)) {
        return places[state];
    }
    places.sort_by(f64::total_cmp);
    places.get(places.len() / 2).copied().unwrap_or_default()
}

pub(super) fn text_size(lines: &[String]) -> Point {
    let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    Point::new(longest as f64 * CHARACTER_WIDTH + 6.0, lines.len() as f64 * LINE_HEIGHT)
}

/// An arrow that keeps a box of this size free. layout-rs sizes a label as a grid of square characters.
fn arrow(index: usize, size: Point) -> Arrow {
    const CELL: usize = 4;
    let grid = vec!["x".repeat(size.x as usize / CELL); size.y as usize / CELL].join("\n");
    let look = StyleAttr { font_size: CELL, ..StyleAttr::simple() };
    Arrow { look, ..Arrow::simple_with_properties(&grid, index.to_string()) }
}

/// A canvas that only notes, for each edge, what it passes from left to right and whether it points the other way.
struct Paths(Vec<(Vec<Point>, bool)>);

impl RenderBackend for Paths {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (is_reversed, _): (bool, bool),
        _: &StyleAttr,
        index: Option<String>,
        _: &str,
    ) {
        if let Some(noted) = index.and_then(|index| self.0.get_mut(index.parse::<usize>().ok()?)) {
            *noted = (path[1..path.len() - 1].iter().map(|&(_, point)| point).collect(), is_reversed);
        }
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
