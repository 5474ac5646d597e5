package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.util.List;
import org.holostim.controller.journal.Kind;
import org.holostim.twin.Tools;
import org.junit.jupiter.api.Test;

/** The Python and MATLAB clients, against a real controller and through a connection that breaks. */
class ClientsIT extends InALab {
    private Cutter serve() throws IOException, InterruptedException {
        lab.start(Lab.LAUNCHER, "serve", "--listen", "127.0.0.1:" + lab.port).says("Ready");
        return new Cutter(lab.port);
    }

    private List<String> labels() {
        return lab.records(Kind.STIMULUS).stream()
                .filter(record -> record.has("label"))
                .map(record -> record.get("label").asString())
                .toList();
    }

    @Test
    void pythonUsesEveryVerbAndRepeatsNoLight() throws IOException, InterruptedException {
        String python = lab.python("paho.mqtt, numpy");
        lab.environment.put("PYTHONPATH", Lab.ROOT.resolve("clients/python").toString());
        try (Cutter cutter = serve()) {
            var _ = lab.output(python, "-B", Lab.PROGRAMS.resolve("use_python_client.py"), cutter.port());
            assertThat(cutter.cuts()).isEqualTo(3);
        }
        assertThat(labels()).containsExactlyInAnyOrder("µ arrays", "python cut before", "python cut after");
    }

    @Test
    void matlabsClassDoesTheSameUnderOctave() throws IOException, InterruptedException {
        assumeTrue(Tools.all("octave-cli").findAny().isPresent(), "Octave is not installed");
        try (Cutter cutter = serve()) {
            lab.environment.put("JAVA_HOME", System.getProperty("java.home"));
            var _ = lab.output(
                    "octave-cli",
                    "--no-init-file",
                    "--no-history",
                    "--path",
                    Lab.ROOT.resolve("clients/matlab"),
                    "--path",
                    Lab.PROGRAMS,
                    "--eval",
                    "use_matlab_client(" + cutter.port() + ")");
            assertThat(cutter.cuts()).isEqualTo(2);
        }
        assertThat(labels()).containsExactly("µ matrices", "matlab cut before", "matlab cut after");
    }
}
