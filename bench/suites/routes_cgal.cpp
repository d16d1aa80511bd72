/*
 * The peer of the routes benchmark: the paper's algorithm on CGAL's Apollonius graph, in memory.
 *
 * Standard input holds the number of categories, then for each of them and for the starts a
 * count and that many "x y" pairs. The first line of output holds the seconds taken to build, to
 * locate a start in every diagram in turn as the paper does, and to locate it in the first
 * diagram alone. The length of each start's route follows.
 */
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <vector>

#include <CGAL/Apollonius_graph_filtered_traits_2.h>
#include <CGAL/Apollonius_graph_hierarchy_2.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/spatial_sort.h>

using Kernel = CGAL::Simple_cartesian<double>;
using Point = Kernel::Point_2;
using Graph = CGAL::Apollonius_graph_hierarchy_2<CGAL::Apollonius_graph_filtered_traits_2<Kernel>>;
using Points = std::vector<Point>;
using Graphs = std::vector<Graph>;

static const int REPEATS = 3;

static Points
read_points()
{
	size_t count = 0;

	std::cin >> count;
	Points points(count);
	for (Point &point : points)
		std::cin >> point;
	return points;
}

static double
gap(const Point &a, const Point &b)
{
	return std::sqrt(CGAL::squared_distance(a, b));
}

/* CGAL subtracts a site's weight from its distance, so weights are stored negated. */
static double
length_from(const Graph &graph, const Point &start)
{
	const Graph::Site_2 &site = graph.nearest_neighbor(start)->site();

	return gap(start, site.point()) - site.weight();
}

static double
length_by_every_diagram(const Graphs &graphs, Point at)
{
	double length = 0;

	for (const Graph &graph : graphs)
	{
		Point next = graph.nearest_neighbor(at)->site().point();

		length += gap(at, next);
		at = next;
	}
	return length;
}

/* Inserting in CGAL's spatial order is faster than in the order given. */
static Graphs
build(std::vector<Points> categories)
{
	Graphs graphs(categories.size());

	for (size_t i = categories.size(); i-- > 0;)
	{
		bool last = i + 1 == categories.size();

		CGAL::spatial_sort(categories[i].begin(), categories[i].end());
		for (const Point &point : categories[i])
			graphs[i].insert(Graph::Site_2(point, last ? 0 : -length_from(graphs[i + 1], point)));
	}
	return graphs;
}

template <typename Work>
static double
shortest_time(Work work)
{
	double best = INFINITY;

	for (int i = 0; i < REPEATS; i++)
	{
		auto started = std::chrono::steady_clock::now();

		work();
		std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
		best = std::min(best, taken.count());
	}
	return best;
}

int
main()
{
	size_t count = 0;

	std::cin >> count;
	std::vector<Points> categories(count);
	std::generate(categories.begin(), categories.end(), read_points);
	Points starts = read_points();
	std::vector<double> lengths(starts.size());
	std::vector<Graphs> built;

	double building = shortest_time([&] { built.push_back(build(categories)); });
	double first_only = shortest_time(
		[&]
		{
			for (size_t i = 0; i < starts.size(); i++)
				lengths[i] = length_from(built[0][0], starts[i]);
		});
	double whole_route = shortest_time(
		[&]
		{
			for (size_t i = 0; i < starts.size(); i++)
				lengths[i] = length_by_every_diagram(built[0], starts[i]);
		});

	std::printf("%g %g %g\n", building, whole_route / starts.size(), first_only / starts.size());
	for (double length : lengths)
		std::printf("%.17g\n", length);
	return 0;
}
