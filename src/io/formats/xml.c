/*
 * Tags, attributes, text, comments and CDATA, with a check that the elements nest.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "io/formats/xml.h"

#define MAX_TEXT_MEGABYTES 32
#define MAX_REFERENCE_BYTES 12

static void
refuse(const XmlReader *xml, const char *problem)
{
	ereport(ERROR, (errcode(ERRCODE_INVALID_XML_DOCUMENT),
					errmsg("line %lld: invalid XML: %s", (long long) xml->input->line, problem)));
}

static int
take(XmlReader *xml)
{
	int byte = input_take(xml->input);

	if (byte == EOF)
		refuse(xml, "the file is cut short");
	if (byte == '\0')
		refuse(xml, "it has a zero byte");
	return byte;
}

static void
append(const XmlReader *xml, StringInfo text, int byte)
{
	if (text->len >= MAX_TEXT_MEGABYTES << 20)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("line %lld: a tag or text is longer than %d MB",
							   (long long) xml->line, MAX_TEXT_MEGABYTES)));
	appendStringInfoCharMacro(text, byte);
}

/* The file's encoding may lack a character, so those beyond ASCII stay references for now. */
static void
append_character(const XmlReader *xml, StringInfo text, long code)
{
	char reference[MAX_REFERENCE_BYTES];

	if (code < 128 && code != '&')
		snprintf(reference, sizeof(reference), "%c", (int) code);
	else
		snprintf(reference, sizeof(reference), "&%ld;", code);
	for (const char *next = reference; *next != '\0'; next++)
		append(xml, text, *next);
}

static void
append_numbered(const XmlReader *xml, StringInfo text, const char *number)
{
	char *end;
	long code = number[0] == 'x' ? strtol(number + 1, &end, 16) : strtol(number, &end, 10);

	if (*end != '\0' || code <= 0 || code > 0x10FFFF)
		refuse(xml, "a character's number is out of range");
	append_character(xml, text, code);
}

/* After the ampersand. */
static void
append_reference(XmlReader *xml, StringInfo text)
{
	static const char *const names[] = {"lt;", "gt;", "amp;", "quot;", "apos;"};
	char number[MAX_REFERENCE_BYTES + 1] = {0};

	for (size_t i = 0; i < lengthof(names); i++)
		if (input_skip_if(xml->input, names[i]))
		{
			append_character(xml, text, "<>&\"'"[i]);
			return;
		}
	if (!input_skip_if(xml->input, "#"))
		refuse(xml, "only the predefined entities are supported, and \"&\" is written \"&amp;\"");
	for (int i = 0; !input_skip_if(xml->input, ";"); i++)
	{
		if (i == MAX_REFERENCE_BYTES)
			refuse(xml, "a character's number is out of range");
		number[i] = take(xml);
	}
	append_numbered(xml, text, number);
}

static void
read_text_until(XmlReader *xml, StringInfo text, int end)
{
	for (int byte = take(xml); byte != end; byte = take(xml))
		if (byte == '&')
			append_reference(xml, text);
		else
			append(xml, text, byte);
}

/* Appends a name and a terminator. */
static void
read_name(XmlReader *xml, StringInfo names)
{
	int start = names->len;

	for (int byte = input_look(xml->input); !is_space(byte) && strchr("=/>?<", byte) == NULL;
		 byte = input_look(xml->input))
		append(xml, names, take(xml));
	if (names->len == start)
		refuse(xml, "a name is missing");
	append(xml, names, '\0');
	input_skip_spaces(xml->input);
}

static void
read_attributes(XmlReader *xml)
{
	resetStringInfo(&xml->attributes);
	while (strchr("/>?", input_look(xml->input)) == NULL)
	{
		int quote;

		read_name(xml, &xml->attributes);
		if (take(xml) != '=')
			refuse(xml, "an attribute has no value");
		input_skip_spaces(xml->input);
		quote = take(xml);
		if (quote != '"' && quote != '\'')
			refuse(xml, "an attribute's value is not in quotes");
		read_text_until(xml, &xml->attributes, quote);
		append(xml, &xml->attributes, '\0');
		input_skip_spaces(xml->input);
	}
}

static void
read_start_tag(XmlReader *xml)
{
	if (xml->depth == XML_MAX_DEPTH)
		refuse(xml, "elements are nested more than " CppAsString2(XML_MAX_DEPTH) " deep");
	xml->name_starts[++xml->depth] = xml->names.len;
	read_name(xml, &xml->names);
	read_attributes(xml);
	xml->is_self_closing = input_skip_if(xml->input, "/");
	if (take(xml) != '>')
		refuse(xml, "a tag is not closed");
}

static void
read_end_tag(XmlReader *xml)
{
	int start = xml->names.len;
	const char *names;

	read_name(xml, &xml->names);
	names = xml->names.data;
	if (take(xml) != '>' || xml->depth == 0 ||
		strcmp(names + start, names + xml->name_starts[xml->depth]) != 0)
		refuse(xml, psprintf("</%s> does not close the open element",
							 span_shown(span_of(names + start))));
}

/* Reads up to and including `end`, keeping what comes before it if `text` is given. */
static void
read_through(XmlReader *xml, const char *end, StringInfo text)
{
	while (!input_skip_if(xml->input, end))
	{
		int byte = take(xml);

		if (text != NULL && byte == '&')
			append_character(xml, text, byte);
		else if (text != NULL)
			append(xml, text, byte);
	}
}

static void
skip_document_type(XmlReader *xml)
{
	for (int byte = take(xml); byte != '>'; byte = take(xml))
		if (byte == '[')
			refuse(xml, "a DOCTYPE that declares entities is not supported");
}

/* After a "<": reads it if it starts anything but a tag. */
static bool
skip_other_markup(XmlReader *xml)
{
	Input *input = xml->input;

	if (input_look(input) != '!' && input_look(input) != '?')
		return false;
	if (input_skip_if(input, "!--"))
		read_through(xml, "-->", NULL);
	else if (input_skip_if(input, "![CDATA["))
		read_through(xml, "]]>", &xml->text);
	else if (input_skip_if(input, "!"))
		skip_document_type(xml);
	else
		read_through(xml, "?>", NULL);
	return true;
}

void
xml_open(XmlReader *xml, Input *input)
{
	*xml = (XmlReader){.input = input};
	initStringInfo(&xml->names);
	initStringInfo(&xml->attributes);
	initStringInfo(&xml->text);
	input_skip_spaces(input);
	if (input_skip_if(input, "<?xml "))
	{
		input_skip_spaces(input);
		read_attributes(xml);
		read_through(xml, "?>", NULL);
		input_declare_encoding(input, span_shown(xml_attribute(xml, "encoding")));
	}
}

XmlEvent
xml_next(XmlReader *xml)
{
	if (xml->has_ended)
		xml->names.len = xml->name_starts[xml->depth--];
	resetStringInfo(&xml->text);
	xml->has_ended = xml->is_self_closing;
	xml->is_self_closing = false;
	if (xml->has_ended)
		return XML_END;
	do
	{
		if (xml->depth == 0)
			input_skip_spaces(xml->input);
		if (xml->depth == 0 && input_look(xml->input) == EOF)
			return XML_FINISHED;
		read_text_until(xml, &xml->text, '<');
		xml->line = xml->input->line;
	} while (skip_other_markup(xml));

	xml->has_ended = input_skip_if(xml->input, "/");
	if (xml->has_ended)
		read_end_tag(xml);
	else
		read_start_tag(xml);
	return xml->has_ended ? XML_END : XML_START;
}

const char *
xml_name(const XmlReader *xml, int depth)
{
	const char *whole = xml->names.data + xml->name_starts[depth];
	const char *colon = strchr(whole, ':');

	return colon != NULL ? colon + 1 : whole;
}

bool
xml_name_is(const XmlReader *xml, int depth, const char *name)
{
	return pg_strcasecmp(xml_name(xml, depth), name) == 0;
}

bool
xml_is_inside(const XmlReader *xml, const char *name)
{
	for (int depth = xml->depth - 1; depth >= 1; depth--)
		if (xml_name_is(xml, depth, name))
			return true;
	return false;
}

TextSpan
xml_attribute(const XmlReader *xml, const char *name)
{
	const char *next = xml->attributes.data;

	while (next < xml->attributes.data + xml->attributes.len)
	{
		const char *value = next + strlen(next) + 1;

		if (pg_strcasecmp(next, name) == 0)
			return span_trim(span_of(value));
		next = value + strlen(value) + 1;
	}
	return span_of("");
}

TextSpan
xml_text(const XmlReader *xml)
{
	return span_trim((TextSpan){xml->text.data, xml->text.len});
}

char *
xml_string(const XmlReader *xml)
{
	char *next = input_convert(xml->input, xml_text(xml), xml->line);
	StringInfoData string;

	initStringInfo(&string);
	for (; *next != '\0'; next++)
	{
		unsigned char character[MAX_UNICODE_EQUIVALENT_STRING + 1] = {*next};

		if (*next == '&')
			pg_unicode_to_server(strtol(next + 1, &next, 10), character);
		appendStringInfoString(&string, (char *) character);
	}
	return string.data;
}
