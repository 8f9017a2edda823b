//! Where the states and edges go, as layout-rs places them in ranks from left to right.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::Edge;

pub(super) const RADIUS: f64 = 22.0;

pub(super) struct Layout {
    pub(super) states: Vec<Point>,
    /// One for each edge.
    pub(super) routes: Vec<Route>,
}

#[derive(Clone)]
pub(super) struct Route {
    /// What the edge passes, in order from its source to its target.
    pub(super) points: Vec<Point>,
    /// For a loop, this tells the side of the state that has room for it.
    pub(super) label: Point,
}

impl Layout {
    pub(super) fn new(states: usize, edges: &[Edge]) -> Layout {
        let direction = Orientation::LeftToRight;
        let look = StyleAttr { font_size: 10, ..StyleAttr::simple() };
        let mut graph = VisualGraph::new(direction);
        let circle = Element::create(ShapeKind::new_circle(""), look.clone(), direction, Point::splat(2.0 * RADIUS));
        let nodes: Vec<_> = (0..states).map(|_| graph.add_node(circle.clone())).collect();
        for (index, edge) in edges.iter().enumerate() {
            let arrow = Arrow::simple_with_properties(&edge.label.join("\n"), index.to_string());
            graph.add_edge(Arrow { look: look.clone(), ..arrow }, nodes[edge.from], nodes[edge.to]);
        }
        let mut routes = Routes(vec![Route { points: Vec::new(), label: Point::zero() }; edges.len()]);
        graph.do_it(false, false, false, &mut routes);
        let states: Vec<_> = nodes.iter().map(|&node| widen(graph.pos(node).center())).collect();
        for route in &mut routes.0 {
            route.keep_level_past(&states);
        }
        Layout { states, routes: routes.0 }
    }
}

/// Leaves more room between the ranks, for edges to climb in.
fn widen(point: Point) -> Point {
    Point::new(point.x * 1.3, point.y)
}

impl Route {
    /// Stretches each point in a rank of states to their width, so that the edge does not cut a corner over one.
    fn keep_level_past(&mut self, states: &[Point]) {
        let is_backward = self.points.first().map(|point| point.x) > self.points.last().map(|point| point.x);
        let half = Point::new(if is_backward { -RADIUS } else { RADIUS }, 0.0);
        let stretch = |&point: &Point| match states.iter().any(|state| (state.x - point.x).abs() < RADIUS) {
            true => vec![point.sub(half), point.add(half)],
            false => vec![point],
        };
        self.points = self.points.iter().flat_map(stretch).collect();
    }
}

/// A canvas that only notes where the arrows go, since layout-rs tells that in no other way.
struct Routes(Vec<Route>);

impl RenderBackend for Routes {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (is_reversed, _): (bool, bool),
        _: &StyleAttr,
        index: Option<String>,
        _: &str,
    ) {
        let Some(route) = index.and_then(|index| self.0.get_mut(index.parse::<usize>().ok()?)) else { return };
        route.points = path[1..path.len() - 1].iter().map(|&(_, point)| widen(point)).collect();
        route.label = route.points[0];
        if is_reversed {
            route.points.reverse();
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
