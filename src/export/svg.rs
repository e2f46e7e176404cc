//! One picture of a program: the legs as sign grids, and below them each leg's graph.

use fewadds_certificates::{Matrix, Verified};
use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::graph::{Graph, MINUS_COLOUR, PLUS_COLOUR, Role, cell};
use super::programs::title;

/// A larger graph takes minutes to lay out, and could not be read.
const MAX_NODES: usize = 150;
const MARGIN: f64 = 24.0;
const CELL: f64 = 15.0;
const RADIUS: f64 = 17.0;
/// More room between the ranks than the library leaves, since all edges cross there.
const STRETCH: f64 = 1.5;

/// A drawing that grows downwards.
struct Canvas {
    body: String,
    width: f64,
    height: f64,
}

impl Canvas {
    fn text(&mut self, x: f64, y: f64, attributes: &str, text: &str) {
        self.body += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{text}</text>\n");
    }

    fn heading(&mut self, text: &str) {
        self.height += 1.5 * MARGIN;
        self.text(
            MARGIN,
            self.height,
            "font-size=\"16\" font-weight=\"bold\"",
            text,
        );
        self.width = self.width.max(MARGIN + 9.5 * text.len() as f64);
        self.height += MARGIN / 2.0;
    }

    fn node(&mut self, at: Point, radius: f64, role: Role) {
        self.body += &format!(
            "<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius}\" fill=\"{}\" stroke=\"#333\"/>\n",
            at.x,
            at.y,
            role.colour()
        );
    }

    fn edge(&mut self, path: &str, negative: bool) {
        let style = if negative { "minus" } else { "plus" };
        self.body += &format!("<path d=\"{path}\" class=\"{style}\"/>\n");
    }

    fn legend(&mut self) {
        self.height += MARGIN / 2.0;
        let mut x = MARGIN;
        let y = self.height;
        for (negative, label) in [(false, "+ added"), (true, "− subtracted")] {
            self.edge(&format!("M{x} {y}h36"), negative);
            self.text(x + 44.0, y + 4.0, "", label);
            x += 130.0;
        }
        for (role, label) in Role::LEGEND {
            self.node(Point::new(x + 8.0, y), 8.0, role);
            self.text(x + 22.0, y + 4.0, "", label);
            x += 44.0 + 6.5 * label.len() as f64;
        }
        self.width = self.width.max(x);
    }

    fn grids(&mut self, verified: &Verified) {
        let mut x = MARGIN;
        let top = self.height + MARGIN;
        for (leg, Matrix { columns, rows }) in verified.spec().legs().iter().zip(verified.legs()) {
            let width = CELL * *columns as f64;
            let height = CELL * rows.len() as f64;
            self.text(x, top - 6.0, "font-weight=\"bold\"", &leg.to_string());
            self.body += &format!(
                "<g transform=\"translate({x} {top})\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"url(#cells)\" stroke=\"#888\"/>\n"
            );
            for (row, (column, entry)) in rows
                .iter()
                .enumerate()
                .flat_map(|(row, form)| form.terms().iter().map(move |term| (row, term)))
            {
                let (colour, text) = cell(entry);
                let x = CELL * *column as f64;
                let y = CELL * row as f64;
                self.body += &format!(
                    "<rect x=\"{x}\" y=\"{y}\" width=\"14.5\" height=\"14.5\" fill=\"{colour}\"/>"
                );
                self.text(
                    x + CELL / 2.0,
                    y + 11.0,
                    if text.chars().count() > 2 {
                        "class=\"cell\" font-size=\"7\""
                    } else {
                        "class=\"cell\""
                    },
                    &text,
                );
            }
            self.body += "</g>\n";
            x += width + 2.0 * MARGIN;
            (self.width, self.height) = (self.width.max(x), self.height.max(top + height));
        }
    }

    /// The library ranks and places the nodes, and the bends of the long edges.
    fn graph(
        &mut self,
        Graph {
            caption,
            nodes,
            edges,
        }: Graph,
    ) {
        if nodes.is_empty() || nodes.len() > MAX_NODES {
            return self.heading(&if nodes.is_empty() {
                caption
            } else {
                format!("{caption}; too large to draw here, use --to dot")
            });
        }
        self.heading(&caption);
        let mut graph = VisualGraph::new(Orientation::TopToBottom);
        let circle = || {
            Element::create(
                ShapeKind::new_circle(""),
                StyleAttr::simple(),
                Orientation::TopToBottom,
                Point::new(RADIUS, RADIUS),
            )
        };
        let handles: std::collections::BTreeMap<usize, _> = nodes
            .keys()
            .map(|&value| (value, graph.add_node(circle())))
            .collect();
        for edge in &edges {
            graph.add_edge(Arrow::simple(""), handles[&edge.from], handles[&edge.to]);
        }
        graph.do_it(false, false, false, &mut SVGWriter::new());
        let corner = graph
            .iter_nodes()
            .map(|node| graph.pos(node).center())
            .fold(Point::splat(f64::MAX), |corner, at| {
                Point::new(corner.x.min(at.x), corner.y.min(at.y))
            });
        let origin = Point::new(MARGIN + RADIUS, self.height + RADIUS);
        let place = |node| {
            let at = graph.pos(node).center().sub(corner);
            origin.add(Point::new(at.x, STRETCH * at.y))
        };
        let is_bend = |node| graph.is_connector(node);
        let mut taken = Vec::new();
        for edge in &edges {
            let follow = |&first| {
                std::iter::successors(Some(first), |&node| {
                    if is_bend(node) {
                        graph.succ(node).first().copied()
                    } else {
                        None
                    }
                })
                .collect::<Vec<_>>()
            };
            let routes = graph
                .succ(handles[&edge.from])
                .iter()
                .map(follow)
                .filter(|route| route.last() == Some(&handles[&edge.to]));
            let bends = routes
                .min_by_key(|route| taken.contains(&route[0]))
                .unwrap_or_else(|| vec![handles[&edge.to]]);
            taken.push(bends[0]);
            let points: Vec<Point> = [handles[&edge.from]]
                .into_iter()
                .chain(bends)
                .map(place)
                .collect();
            self.width = points
                .iter()
                .fold(self.width, |width, at| width.max(at.x + RADIUS));
            // The two operands of a line arrive side by side.
            let side = points[points.len() - 2].x - points[points.len() - 1].x;
            self.edge(&route(&points, side.clamp(-6.0, 6.0)), edge.negative);
            let middle = points[0].add(points[1]).scale(0.5);
            if !edge.label.is_empty() {
                self.text(middle.x + 5.0, middle.y, "", &edge.label);
            }
        }
        for (value, (name, role)) in &nodes {
            let at = place(handles[value]);
            self.node(at, RADIUS, *role);
            self.text(at.x, at.y + 4.0, "text-anchor=\"middle\"", name);
            self.height = self.height.max(at.y + RADIUS);
        }
    }
}

/// A path through `points`, which lie on successive ranks. It runs straight down through each rank
/// and moves sideways only between them, so it never passes behind a node.
fn route(points: &[Point], arrival: f64) -> String {
    let mut path = format!("M{:.1} {:.1}", points[0].x, points[0].y);
    for (index, pair) in points.windows(2).enumerate() {
        let is_last = index + 2 == points.len();
        let from = pair[0];
        let to = Point::new(pair[1].x + if is_last { arrival } else { 0.0 }, pair[1].y);
        let top = from.y + RADIUS;
        let bottom = to.y - RADIUS - 7.0;
        let middle = (top + bottom) / 2.0;
        path += &format!(
            "V{top:.1}C{:.1} {middle:.1} {:.1} {middle:.1} {:.1} {bottom:.1}",
            from.x, to.x, to.x
        );
    }
    path + "v8"
}

pub(super) fn svg(verified: &Verified) -> String {
    let mut canvas = Canvas {
        body: String::new(),
        width: 0.0,
        height: 0.0,
    };
    canvas.heading(&title(verified));
    canvas.legend();
    for &leg in verified.spec().legs() {
        canvas.graph(Graph::of(verified, leg));
    }
    canvas.heading("The legs, with a row for each product or output");
    canvas.grids(verified);
    let width = (canvas.width + MARGIN).ceil();
    let height = (canvas.height + MARGIN).ceil();
    let marker = |(name, colour)| {
        format!(
            "<marker id=\"{name}\" viewBox=\"0 0 8 8\" refX=\"7\" refY=\"4\" markerWidth=\"6\" markerHeight=\"6\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"{colour}\"/></marker>"
        )
    };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n\
         <style>.plus, .minus {{ fill: none; stroke-width: 1.4 }} .plus {{ stroke: {PLUS_COLOUR}; marker-end: url(#plus) }} \
         .minus {{ stroke: {MINUS_COLOUR}; stroke-dasharray: 5 3; marker-end: url(#minus) }} .cell {{ fill: white; text-anchor: middle }}</style>\n\
         <defs>{}<pattern id=\"cells\" width=\"{CELL}\" height=\"{CELL}\" patternUnits=\"userSpaceOnUse\"><path d=\"M0 {CELL}H{CELL}V0\" fill=\"none\" stroke=\"#ccc\"/></pattern></defs>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        [("plus", PLUS_COLOUR), ("minus", MINUS_COLOUR)]
            .map(marker)
            .concat(),
        canvas.body
    )
}
