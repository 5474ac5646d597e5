package org.holostim.controller.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Ending;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Poses;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.safety.Dose;
import org.holostim.controller.shape.Bitmap;
import org.holostim.controller.shape.Disc;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.SamplePoint;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** The bodies of the records that are both written and read back. */
public final class Records {
    private Records() {}

    /** Adds a command's bytes to its record: as text where they are UTF-8, so that people can read them. */
    public static ObjectNode withPayload(ObjectNode record, byte[] payload) {
        try {
            return record.put(
                    "payload",
                    UTF_8.newDecoder().decode(ByteBuffer.wrap(payload)).toString());
        } catch (CharacterCodingException e) {
            return record.put("payload_base64", Base64.getEncoder().encodeToString(payload));
        }
    }

    /** Empty for a command that was turned away unread. */
    public static Optional<byte[]> payload(JsonNode command) {
        if (command.has("payload")) {
            return Optional.of(command.get("payload").stringValue().getBytes(UTF_8));
        }
        return Optional.ofNullable(command.get("payload_base64"))
                .map(text -> Base64.getDecoder().decode(text.stringValue()));
    }

    /** A new solve, with what it takes to draw its frame again without the solves before it. */
    public static ObjectNode solved(Solution solution) {
        Hologram.Effort effort = solution.hologram().effort();
        ObjectNode record = Json.object()
                .put("frame_crc", solution.checksum())
                .put("seed", solution.foci().recipe().seed())
                .put("solve_ms", Json.rounded(effort.solveMs()))
                .put("defocus_loss", true);
        if (effort.ending() == Ending.BUDGET) {
            record.put("stopped_after_steps", effort.steps());
        }
        solution.hologram().drive().ifPresent(drive -> {
            ByteBuffer bytes =
                    ByteBuffer.allocate(2 * Double.BYTES * drive.size()).order(ByteOrder.LITTLE_ENDIAN);
            IntStream.range(0, drive.size())
                    .forEach(n -> bytes.putDouble(drive.re(n)).putDouble(drive.im(n)));
            record.put("drive", Base64.getEncoder().encodeToString(bytes.array()));
        });
        return record;
    }

    /** Empty for shapes, and in a journal from before drives were kept. */
    public static Optional<Phasors> drive(JsonNode solved) {
        return Optional.ofNullable(solved.get("drive")).map(text -> {
            ByteBuffer bytes =
                    ByteBuffer.wrap(Base64.getDecoder().decode(text.asString())).order(ByteOrder.LITTLE_ENDIAN);
            var drive = new Phasors(bytes.remaining() / (2 * Double.BYTES));
            IntStream.range(0, drive.size()).forEach(n -> drive.set(n, bytes.getDouble(), bytes.getDouble()));
            return drive;
        });
    }

    /** Tells whether the solve made up for the light that square pixels take from a defocused target, as release 0.1.0 did not. */
    public static boolean countsDefocusLoss(JsonNode solved) {
        return solved.path("defocus_loss").asBoolean(false);
    }

    /** Stops a solve where this one stopped. */
    public static Budget budget(JsonNode solved) {
        return Budget.ofSteps(solved.path("stopped_after_steps").asInt(Integer.MAX_VALUE));
    }

    /** The transform that was in force for a plan. */
    public static Pose pose(JsonNode plan) {
        return plan.has("transform") ? Poses.read(new Fields(plan.get("transform"), "transform")) : Pose.AT_REST;
    }

    public static ObjectNode plan(String id, int step, StepPlan plan, Pose pose, Instant time) {
        PulseTrain train = plan.train();
        ObjectNode record = Json.object()
                .put("id", id)
                .put("step", step)
                .put("time", time.toString())
                .put("engine", plan.step().engine().spelling())
                .put("frame_crc", plan.solution().map(Solution::checksum).orElse(null))
                .put("seed", plan.step().foci().recipe().seed())
                .put("laser_mw", plan.laserMw())
                .put("tissue_mw", plan.tissueMw())
                .put("leak_mw", plan.light().leak().tissueMw())
                .put("sample_rate_hz", train.sampleRateHz())
                .put("lit_samples", train.litSamples())
                .put("period_samples", train.periodSamples())
                .put("pulses", train.pulses());
        plan.step().atMs().ifPresent(atMs -> record.put("at_ms", atMs));
        addTrial(record, plan.step());
        record.setAll(plan.drive().facts());
        if (!pose.isAtRest()) {
            record.set("transform", Poses.json(pose));
        }
        Recipe recipe = plan.step().foci().recipe();
        if (recipe.algorithm() != Algorithm.CS_WGS) {
            record.put("algorithm", recipe.algorithm().spelling()).put("iterations", recipe.iterations());
        }
        if (plan.step().engine() instanceof Engine.Slm) {
            record.put("volts", plan.drive().flash().apply(0).at(0));
        }
        if (!train.visits().equals(PulseTrain.ONE_FLASH)) {
            ArrayNode visits = record.putArray("visits");
            train.visits()
                    .forEach(visit -> visits.addArray().add(visit.startSample()).add(visit.weight()));
        }
        ArrayNode targets = record.putArray("targets");
        for (int n = 0; n < plan.expectedMw().size(); n++) {
            Target target = plan.step().foci().targets().get(n);
            ObjectNode entry = targets.addObject()
                    .put("label", target.label())
                    .put("x_um", target.at().xUm())
                    .put("y_um", target.at().yUm())
                    .put("z_um", target.at().zUm())
                    .put("power_mw", target.powerMw())
                    .put("expected_mw", (float) plan.expectedMw().get(n).doubleValue());
            target.shape().ifPresent(shape -> {
                switch (shape) {
                    case Disc disc -> entry.put("diameter_um", disc.diameterUm());
                    case Bitmap picture ->
                        entry.put("um_per_px", picture.umPerPx()).put("png", picture.pngBase64());
                }
            });
        }
        return record;
    }

    /** Adds a step's label, and that it is a sham, where it has either. */
    public static void addTrial(ObjectNode record, Step step) {
        if (!step.label().isEmpty()) {
            record.put("label", step.label());
        }
        if (step.sham()) {
            record.put("sham", true);
        }
    }

    public static boolean isSham(JsonNode planOrStimulus) {
        return planOrStimulus.path("sham").asBoolean(false);
    }

    public static PulseTrain train(JsonNode plan) {
        return new PulseTrain(
                plan.path("sample_rate_hz").asDouble(),
                plan.path("lit_samples").asLong(),
                plan.path("period_samples").asDouble(),
                plan.path("pulses").asInt(),
                plan.has("visits")
                        ? plan.get("visits")
                                .valueStream()
                                .map(visit -> new PulseTrain.Visit(
                                        visit.path(0).asLong(), visit.path(1).asDouble()))
                                .toList()
                        : PulseTrain.ONE_FLASH);
    }

    public static List<Target> targets(JsonNode plan) {
        return plan.path("targets")
                .valueStream()
                .map(target -> new Target(
                        place(target),
                        target.path("power_mw").asDouble(),
                        target.path("label").asString(),
                        shape(target)))
                .toList();
    }

    static SamplePoint place(JsonNode target) {
        return new SamplePoint(
                target.path("x_um").asDouble(),
                target.path("y_um").asDouble(),
                target.path("z_um").asDouble());
    }

    private static Optional<Shape> shape(JsonNode target) {
        if (target.has("png")) {
            return Optional.of(new Bitmap(
                    Base64.getDecoder().decode(target.get("png").asString()),
                    target.path("um_per_px").asDouble()));
        }
        return Optional.ofNullable(target.get("diameter_um")).map(diameter -> new Disc(diameter.asDouble()));
    }

    static ArrayNode dose(List<Dose.Past> history) {
        ArrayNode list = Json.MAPPER.createArrayNode();
        history.forEach(past -> list.addArray().add(past.ageMs()).add(past.energyMj()));
        return list;
    }

    /** The light that earlier sessions had delivered when this header's session began. */
    public static List<Dose.Past> dose(JsonNode header) {
        return header.path("dose")
                .valueStream()
                .map(past -> new Dose.Past(past.path(0).asDouble(), past.path(1).asDouble()))
                .toList();
    }

    public static Instant time(JsonNode record, String field) {
        return Instant.parse(record.path(field).asString());
    }

    /** Where a crash left no outcome, the plan's own time stands in, which was before any light. */
    public static Instant onset(JsonNode plan, JsonNode outcome) {
        return outcome.has("onset_time") ? time(outcome, "onset_time") : time(plan, "time");
    }
}
