//! Where the states and edges go, as layout-rs places them in ranks from left to right.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::Edge;

const LEAST_RADIUS: f64 = 22.0;
/// How far a loop reaches beyond its state.
pub(super) const LOOP: f64 = 26.0;
pub(super) const LINE_HEIGHT: f64 = 16.0;
const CHARACTER_WIDTH: f64 = 8.5;

pub(super) struct Layout {
    /// That of every state, which holds the longest name.
    pub(super) radius: f64,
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
    pub(super) fn new(names: &[String], edges: &[Edge]) -> Layout {
        let (states, radius) = (names.len(), LEAST_RADIUS.max(text_size(names).x / 2.0 + 4.0));
        let (graph, paths) = arrange(states, edges);
        let nodes: Vec<_> = graph.iter_nodes().collect();
        let is_label = |node: usize| matches!(graph.element(nodes[node]).shape, ShapeKind::Connector(Some(_)));
        let mut sizes = vec![Point::zero(); nodes.len()];
        sizes[..states].fill(Point::splat(2.0 * radius));
        for (path, edge) in paths.iter().zip(edges) {
            let room = Point::new(0.0, if edge.from == edge.to { LOOP } else { 0.0 });
            path.iter()
                .filter(|&&node| is_label(node))
                .for_each(|&node| sizes[node] = text_size(&edge.label).add(room));
        }
        let (places, widths) = make_room(&graph, &sizes);
        let route = |(path, edge): (&Vec<usize>, &Edge)| {
            let direction = (places[edge.to].x - places[edge.from].x).signum();
            let across_rank = |&node: &usize| {
                let half = Point::new(direction * widths[node] / 2.0, 0.0);
                [places[node].sub(half), places[node].add(half)]
            };
            let label = path.iter().copied().find(|&node| is_label(node)).unwrap_or(edge.from);
            Route { points: path.iter().flat_map(across_rank).collect(), label: places[label] }
        };
        Layout { radius, states: places[..states].to_vec(), routes: paths.iter().zip(edges).map(route).collect() }
    }
}

pub(super) fn text_size(lines: &[String]) -> Point {
    let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    Point::new(longest as f64 * CHARACTER_WIDTH + 6.0, lines.len() as f64 * LINE_HEIGHT)
}

/// The graph, whose first nodes are the states, and the other nodes that each edge passes in turn. Every label is one
/// character here, since layout-rs misplaces large ones and may panic on them.
fn arrange(states: usize, edges: &[Edge]) -> (VisualGraph, Vec<Vec<usize>>) {
    let direction = Orientation::LeftToRight;
    let mut graph = VisualGraph::new(direction);
    let circle =
        Element::create(ShapeKind::new_circle(""), StyleAttr::simple(), direction, Point::splat(2.0 * LEAST_RADIUS));
    let nodes: Vec<_> = (0..states).map(|_| graph.add_node(circle.clone())).collect();
    for (index, edge) in edges.iter().enumerate() {
        graph.add_edge(Arrow::simple_with_properties("x", index.to_string()), nodes[edge.from], nodes[edge.to]);
    }
    let mut paths = Paths(vec![Vec::new(); edges.len()]);
    graph.do_it(false, false, false, &mut paths);
    let node_at = |&point: &Point| graph.iter_nodes().skip(states).find(|&node| graph.pos(node).center() == point);
    let passed = |path: &Vec<Point>| path.iter().filter_map(node_at).map(|node| node.get_index()).collect();
    let paths = paths.0.iter().map(passed).collect();
    (graph, paths)
}

/// Each node's place once all have their true sizes, and the width of its rank. A node moves down to clear the last.
fn make_room(graph: &VisualGraph, sizes: &[Point]) -> (Vec<Point>, Vec<f64>) {
    const GAP: Point = Point { x: 44.0, y: 8.0 };
    let (mut places, mut widths) = (vec![Point::zero(); sizes.len()], vec![0.0; sizes.len()]);
    let mut left = 0.0;
    for rank in (0..graph.dag.num_levels()).map(|rank| graph.dag.row(rank)) {
        let width = rank.iter().map(|node| sizes[node.get_index()].x).fold(2.0, f64::max);
        let mut top = f64::MIN;
        for &node in rank {
            let (index, half) = (node.get_index(), sizes[node.get_index()].y / 2.0);
            let y = graph.pos(node).middle().y.max(top + half);
            (places[index], widths[index]) = (Point::new(left + width / 2.0, y), width);
            top = y + half + GAP.y;
        }
        left += width + GAP.x;
    }
    (places, widths)
}

/// A canvas that only notes the points that each edge passes, which layout-rs tells in no other way.
struct Paths(Vec<Vec<Point>>);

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
            noted.extend(path[1..path.len() - 1].iter().map(|&(_, point)| point));
            if is_reversed {
                noted.reverse();
            }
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
