package org.holostim.controller.internal.export;

import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.journal.Records;
import org.holostim.controller.plan.PulseTrain;
import tools.jackson.databind.JsonNode;

/**
 * One step that a journal has played, as the exports need it.
 *
 * @param outcome empty if a crash came first, so that any part of it may have been delivered
 */
record Played(String session, JsonNode plan, JsonNode outcome) {
    String commandId() {
        return plan.path("id").asString();
    }

    int step() {
        return plan.path("step").asInt();
    }

    String label() {
        return plan.path("label").asString("");
    }

    String engine() {
        return plan.path("engine").asString("slm");
    }

    boolean isScan() {
        return engine().equals("scan");
    }

    boolean isSham() {
        return Records.isSham(plan);
    }

    String ending() {
        return outcome.path("outcome").asString("interrupted");
    }

    PulseTrain train() {
        return Records.train(plan);
    }

    Stream<JsonNode> targets() {
        return plan.path("targets").valueStream();
    }

    /** Returns the frame in which each pulse began. It is empty without a frame clock. */
    List<Long> frames() {
        Stream<JsonNode> frames = outcome.has("imaging_frames")
                ? outcome.get("imaging_frames").valueStream()
                : Stream.ofNullable(outcome.get("imaging_frame"));
        return frames.map(JsonNode::asLong).toList();
    }

    /** Returns the time from a pulse's first light to its last, which with the galvos is a whole round. */
    double pulseSeconds() {
        PulseTrain train = train();
        return (train.visits().getLast().startSample() + train.litSamples()) / train.sampleRateHz();
    }

    String pattern() {
        JsonNode first = plan.at("/targets/0");
        String shape = first.has("png")
                ? "picture"
                : targets().anyMatch(target -> target.has("diameter_um")) ? "disc" : "point";
        return plan.has("spiral") ? (shape.equals("point") ? "" : shape + " ") + "spiral" : shape;
    }
}
