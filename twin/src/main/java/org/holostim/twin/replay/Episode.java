package org.holostim.twin.replay;

import java.util.Optional;
import java.util.OptionalLong;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.journal.Records;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * All that a journal or a live controller tells of one stimulus.
 *
 * @param plan the journal's record, with the fields of its hologram's solve
 * @param outcome the record of its light; empty if that is still on, or a crash came first
 * @param settlingNanos from the SLM's last new frame to the light
 */
public record Episode(RigFile belief, RigFile world, JsonNode plan, Optional<JsonNode> outcome, long settlingNanos) {
    /** The step as a command of its own. A raster has become its points, which is the same light. */
    ObjectNode command() {
        String engine = plan.path("engine").asString("slm");
        PulseTrain train = Records.train(plan);
        ObjectNode command = Commands.of(plan.path("id").asString(), engine.equals("scan") ? "scan" : "stimulate")
                .put("duration_ms", 1000.0 * train.litSamples() / train.sampleRateHz());
        for (JsonNode target : plan.path("targets")) {
            command.withArrayProperty(target.has("png") ? "image" : "targets")
                    .add(((ObjectNode) target).deepCopy().without("expected_mw"));
        }
        if (engine.equals("scan")) {
            return command.set("method", plan.get("method"));
        }
        command.put("engine", engine).put("seed", plan.path("seed").asLong(0));
        if (train.pulses() > 1) {
            command.put("repeats", train.pulses())
                    .put("rate_hz", Math.clamp(train.sampleRateHz() / train.periodSamples(), 0.01, 100_000));
        }
        if (plan.has("spiral")) {
            command.set("spiral", ((ObjectNode) plan.get("spiral")).deepCopy().without("alternates"));
        }
        if (plan.has("galvo_centre")) {
            command.set("galvo_centre", plan.get("galvo_centre"));
        }
        if (plan.has("trigger")) {
            command.set("trigger", plan.get("trigger"));
        }
        if (plan.has("algorithm")) {
            command.set("algorithm", plan.get("algorithm"));
            if (Algorithm.parse(plan.get("algorithm").asString()).takesIterations()) {
                command.set("iterations", plan.get("iterations"));
            }
        }
        return command;
    }

    /** How long its light lasted, if the controller ended it early. */
    OptionalLong cutAfterNanos() {
        return outcome.filter(record -> record.path("outcome").asString().equals("cut")).stream()
                .mapToLong(record -> Nanos.ofMillis(record.path("span_ms").asDouble()))
                .findFirst();
    }

    long onsetNanos() {
        return outcome.map(record -> record.path("onset_ns").asLong(0)).orElse(0L);
    }
}
