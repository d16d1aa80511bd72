/*
 * A streaming reader of XML's elements. It knows only the predefined entities and never opens
 * another file. It is here because the server may be built without libxml, and would build a tree.
 */
#ifndef FORMATS_XML_H
#define FORMATS_XML_H

#include "io/formats/input.h"

#define XML_MAX_DEPTH 100

typedef enum XmlEvent
{
	XML_START,
	XML_END,
	XML_FINISHED
} XmlEvent;

typedef struct XmlReader
{
	Input *input;
	int64 line; /* of the tag */
	int depth;	/* of the element; the root's is 1 */
	int name_starts[XML_MAX_DEPTH + 1];
	StringInfoData names;	   /* of the open elements, each with a terminator */
	StringInfoData attributes; /* name and value in turn, likewise */
	StringInfoData text;	   /* since the last tag, in the file's encoding */
	bool is_self_closing;
	bool has_ended; /* the element is still to be taken off the stack */
} XmlReader;

extern void xml_open(XmlReader *xml, Input *input);
extern XmlEvent xml_next(XmlReader *xml);

/* The name of the open element at a depth, without a namespace prefix. */
extern const char *xml_name(const XmlReader *xml, int depth);

/* Whether an element around the open one has this name. */
extern bool xml_is_inside(const XmlReader *xml, const char *name);

/* Whether the open element at a depth has this name, apart from a namespace prefix. */
extern bool xml_name_is(const XmlReader *xml, int depth, const char *name);

/* At XML_START; empty if it is absent. */
extern TextSpan xml_attribute(const XmlReader *xml, const char *name);

/* At XML_END of an element without children: its text, without the space around it. */
extern TextSpan xml_text(const XmlReader *xml);

/* The same in the database's encoding, and with every reference to a character resolved. */
extern char *xml_string(const XmlReader *xml);

#endif
