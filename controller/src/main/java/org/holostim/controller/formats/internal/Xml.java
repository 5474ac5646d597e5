package org.holostim.controller.formats.internal;

import java.io.StringReader;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.holostim.controller.json.Json;

/** Goes through an XML document's elements. It refuses a DOCTYPE, so no entity is ever defined and no other file is opened. */
public final class Xml {
    private static final int MAX_DEPTH = 32;
    private static final Pattern START = Pattern.compile("\\s*+<([?!]|PV|\\w++\\s++\\w++=)");

    /** Prairie View writes control characters that XML forbids. */
    private static final Pattern CONTROL = Pattern.compile("&#x1?\\p{XDigit};|[\\x01-\\x08\\x0B\\x0C\\x0E-\\x1F]");

    /** The root has the depth 1. */
    public record Element(String name, Map<String, String> attributes, int depth, int line) {
        /** Empty if it has none of that name. */
        public String text(String attribute) {
            return attributes.getOrDefault(attribute, "").strip();
        }

        /** Programs on Windows write decimal commas where the region has them. */
        public double number(String attribute) {
            String digits = text(attribute).replace(',', '.');
            if (!digits.matches("[+-]?(\\d{1,30}(\\.\\d{0,40})?|\\.\\d{1,40})([eE][+-]?\\d{1,2})?")) {
                throw new Decoding.Refused("has " + (digits.isEmpty() ? "nothing" : Json.quoted(text(attribute)))
                        + " for the number " + attribute + " of " + name + " in line " + line);
            }
            return Double.parseDouble(digits);
        }

        public double number(String attribute, double usual) {
            return text(attribute).isEmpty() ? usual : number(attribute);
        }
    }

    private Xml() {}

    /** A table's title in angle brackets does not make it so. */
    public static boolean isXml(String text) {
        return START.matcher(text).lookingAt()
                || (text.stripLeading().startsWith("<") && text.stripTrailing().endsWith(">"));
    }

    /** Shows each element to {@code wantsMore}, until that returns false. */
    public static void read(String text, Predicate<Element> wantsMore) {
        // Libraries on the class path offer other parsers, and these settings are known to hold for the JDK's.
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        Decoding.guarded("is not valid XML", () -> {
            XMLStreamReader reader = factory.createXMLStreamReader(
                    new StringReader(CONTROL.matcher(text.stripLeading()).replaceAll(" ")));
            try {
                return visit(reader, wantsMore);
            } finally {
                reader.close();
            }
        });
    }

    private static boolean visit(XMLStreamReader reader, Predicate<Element> wantsMore) throws XMLStreamException {
        for (int depth = 0; reader.hasNext(); ) {
            int event = reader.next();
            if (event == XMLStreamConstants.DTD) {
                throw new Decoding.Refused("is XML with a DOCTYPE, which could name other files, and is not read");
            }
            depth += reader.isStartElement() ? 1 : reader.isEndElement() ? -1 : 0;
            if (depth > MAX_DEPTH) {
                throw new Decoding.Refused("has more than the limit of " + MAX_DEPTH + " levels of XML");
            }
            if (reader.isStartElement()) {
                Map<String, String> attributes = new HashMap<>();
                for (int n = 0; n < reader.getAttributeCount(); n++) {
                    attributes.put(reader.getAttributeLocalName(n), reader.getAttributeValue(n));
                }
                if (!wantsMore.test(new Element(
                        reader.getLocalName(),
                        attributes,
                        depth,
                        reader.getLocation().getLineNumber()))) {
                    return false;
                }
            }
        }
        return true;
    }
}
