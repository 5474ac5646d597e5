package org.holostim.controller.loop;

import java.util.Base64;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.files.Png;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.device.PhaseFrame;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Commands and rigs, written briefly enough for a table of cases. */
final class Shorthand {
    /** Its foci are 0.9 µm wide, and its field is the reference rig's. */
    static final String FINE = "slm.pupil_px = 512\n";

    private Shorthand() {}

    /** A target is @(x, y, z, mW), perhaps with further fields after a semicolon. Single quotes stand for double ones. */
    static ObjectNode stimulate(String id, String fields) {
        String json = fields.replaceAll(
                        "@\\(([^,]+),([^,]+),([^,]+),([^;)]+)(?:;([^)]*))?\\)",
                        "{'x_um':$1,'y_um':$2,'z_um':$3,'power_mw':$4,$5}")
                .replace(",}", "}")
                .replaceAll("SPIRAL\\(([^)]+)\\)", "'spiral':{'diameter_um':$1,'turns':3}");
        return Commands.of(id, "stimulate").put("duration_ms", 10).setAll((ObjectNode)
                Json.MAPPER.readTree("{" + json.replace('\'', '"') + "}"));
    }

    /** A calibration for these engines, whose rows are those of x, y and z. The simulated world follows it. */
    static String calibrated(String x, String y, String z, String... engines) {
        return Stream.of(engines)
                .map(engine -> "%s = { x = [%s], y = [%s], z = [%s] }".formatted(engine, x, y, z))
                .collect(Collectors.joining(
                        ", ",
                        "truth.as_calibrated = true\ncalibration.in_force = { format = 1, version = 1, ",
                        " }\n"));
    }

    /** In base64, with # for a white pixel and / between rows. */
    static String png(String drawing) {
        String[] rows = drawing.split("/", -1);
        var image = new PhaseFrame(rows[0].length(), rows.length);
        for (int i = 0; i < image.grey().length; i++) {
            image.grey()[i] = (byte) (rows[i / image.widthPx()].charAt(i % image.widthPx()) == '#' ? 255 : 0);
        }
        return Base64.getEncoder().encodeToString(Png.of(image));
    }

    /** Such as "done" or "refused limit keep_out". */
    static String verdict(JsonNode reply) {
        return (TestRig.outcome(reply) + " " + reply.at("/error/limit").asString("")).strip();
    }
}
