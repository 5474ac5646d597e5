package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The example clients, against a real controller. How fast they go is for the docs, and is not asserted. */
class ClosedLoopIT extends InALab {
    private static final Path EXAMPLES = Lab.ROOT.resolve("examples/closed-loop");

    private Lab.Run serve(String rig) throws IOException, InterruptedException {
        return lab.start(Lab.LAUNCHER, "serve", "--rig", EXAMPLES.resolve(rig), "--listen", "127.0.0.1:" + lab.port)
                .says("Ready");
    }

    private JsonNode client(String name, Object... options) throws IOException, InterruptedException {
        Lab.Run run =
                lab.start(lab.python("paho.mqtt"), "-B", EXAMPLES.resolve(name), "--port", lab.port, List.of(options));
        assertThat(run.exit()).as(run.err()).isZero();
        return Json.MAPPER.readTree(run.out());
    }

    @Test
    void clampedCellsEndNearerTheirSetPoints() throws IOException, InterruptedException {
        Lab.Run cells = lab.start(Lab.LAUNCHER, "twin", "cells", "--rig", EXAMPLES.resolve("still.toml"));
        assertThat(cells.exit()).isZero();
        assertThat(cells.out()).hasLineCount(31);
        serve("still.toml");

        double open = client("clamp.py", cells.outFile(), "--seconds", 2, "--off")
                .get("mean_error_dff")
                .asDouble();
        double closed = client("clamp.py", cells.outFile(), "--seconds", 4)
                .get("mean_error_dff")
                .asDouble();

        assertThat(closed).isLessThan(open / 2);
        List<String> frames = new ArrayList<>();
        JournalReader.read(
                lab.folder.resolve("journal"),
                line -> {
                    if (line.kind() == Kind.PLAN
                            && line.json().get("engine").asString().equals("slm")) {
                        frames.add(line.json().get("frame_crc").asString());
                    }
                },
                _ -> {});
        assertThat(new HashSet<>(frames)).hasSizeGreaterThan(frames.size() / 2);
    }

    @Test
    void fociFollowDriftingCellsAndWouldMissThemOtherwise() throws IOException, InterruptedException {
        Lab.Run controller = serve("drifting.toml");
        int followed = client("follow.py", "--seconds", 1.5).get("stimuli").asInt();
        client("follow.py", "--seconds", 1.5, "--off");
        controller.signal("TERM");
        assertThat(controller.exit()).isZero();

        // With narrower vectors, as another processor would have, and so with other rounding.
        lab.environment.put("HOLOSTIM_JAVA_OPTS", "-XX:MaxVectorSize=16");
        assertThat(lab.start(Lab.LAUNCHER, "twin", "replay", "journal", "--out", "report", "--pictures", 0)
                        .exit())
                .isOne();
        JsonNode report = Json.MAPPER.readTree(lab.folder.resolve("report/report.json"));
        List<Double> worstUm = report.get("stimuli")
                .valueStream()
                .map(stimulus -> stimulus.get("targets")
                        .valueStream()
                        .mapToDouble(target -> target.get("cell_error_um").asDouble())
                        .max()
                        .orElseThrow())
                .toList();
        assertThat(worstUm.subList(0, followed)).isNotEmpty().allMatch(um -> um < 2);
        assertThat(worstUm.subList(followed, worstUm.size())).anyMatch(um -> um > 2);
        assertThat(report.get("departures")).isEmpty();
    }
}
