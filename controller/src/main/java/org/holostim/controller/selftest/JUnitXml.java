package org.holostim.controller.selftest;

import java.io.ByteArrayOutputStream;
import java.util.List;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Findings in the form that CI servers read. */
public final class JUnitXml {
    private JUnitXml() {}

    public static byte[] of(String suite, List<Finding> findings) {
        var bytes = new ByteArrayOutputStream();
        try {
            XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(bytes, "UTF-8");
            xml.writeStartDocument("UTF-8", "1.0");
            xml.writeStartElement("testsuite");
            xml.writeAttribute("name", suite);
            xml.writeAttribute("tests", Integer.toString(findings.size()));
            xml.writeAttribute("failures", count(findings, Finding.Verdict.FAIL));
            xml.writeAttribute("errors", "0");
            xml.writeAttribute("skipped", count(findings, Finding.Verdict.SKIP));
            for (Finding finding : findings) {
                xml.writeCharacters("\n");
                xml.writeStartElement("testcase");
                xml.writeAttribute("classname", suite);
                xml.writeAttribute("name", finding.check());
                if (finding.verdict() != Finding.Verdict.PASS) {
                    xml.writeEmptyElement(finding.verdict() == Finding.Verdict.FAIL ? "failure" : "skipped");
                    xml.writeAttribute("message", finding.detail());
                }
                xml.writeStartElement("system-out");
                xml.writeCharacters(finding.detail());
                xml.writeEndElement();
                xml.writeEndElement();
            }
            xml.writeEndDocument();
            xml.close();
        } catch (XMLStreamException e) {
            throw new IllegalStateException(e);
        }
        return bytes.toByteArray();
    }

    private static String count(List<Finding> findings, Finding.Verdict verdict) {
        return Long.toString(findings.stream()
                .filter(finding -> finding.verdict() == verdict)
                .count());
    }
}
