/*
 * An additively weighted Voronoi diagram in the plane or on the sphere, as a packed tree.
 */
#ifndef ROUTES_SITE_TREE_H
#define ROUTES_SITE_TREE_H

#include "routes/site.h"

typedef struct SiteTree SiteTree;

/* Any order of the sites gives right answers; curve order gives them quickly. */
extern SiteTree *site_tree_build(Metric metric, SiteList list);
extern Choice site_tree_locate(const SiteTree *tree, Point from);
extern bool site_tree_hides(const SiteTree *tree, const Site *site);

#endif
