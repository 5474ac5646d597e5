package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.journal.ScanFiles;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Drive;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.scan.Traces;
import org.holostim.drivers.device.Digitiser;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads a scan's samples as they come in, and publishes and saves its traces. */
final class Acquisition implements Traces.Sink {
    /** Keeps an event to some hundred kilobytes. */
    private static final int MAX_VALUES_IN_EVENT = 50_000;

    private final String id;
    private final Parts parts;
    private final List<String> labels;
    private final Traces traces;
    private final Optional<ScanFiles> files;
    private final List<float[]> unpublished = new ArrayList<>();
    private long points;
    private long samples;

    /** Opens the files, so that a full disk is found before any light. */
    Acquisition(Ticket ticket, StepPlan plan, Drive.Readout readout, Parts parts) {
        this.parts = parts;
        id = ticket.id();
        labels = Arrays.stream(plan.step().lit())
                .mapToObj(n -> plan.step().target(n).label().isEmpty()
                        ? Integer.toString(n)
                        : plan.step().target(n).label())
                .toList();
        traces = new Traces(readout.cycle(), labels.size(), readout.cycles(), readout.pointMs(), readout.baselineMs());
        try {
            files = plan.step().engine() instanceof Engine.Scan scan && !scan.save()
                    ? Optional.empty()
                    : parts.setup()
                            .journal()
                            .beginScan(ticket.number(), labels, readout.cycle().samples(), traces.pointMs());
        } catch (IOException e) {
            throw unsaved(e);
        }
    }

    private static Trip unsaved(IOException cause) {
        return new Trip(Code.JOURNAL, "cannot save the scan: " + Problem.reason(cause));
    }

    /** Takes what has come in, less the waveform's lead. Returns whether that was the last of it. */
    boolean collect(long leadSamples) {
        Digitiser digitiser = parts.setup().devices().digitiser();
        try {
            for (Digitiser.Block block = digitiser.read(); block.samples() > 0; block = digitiser.read()) {
                traces.add(block.pmt(), Math.clamp(leadSamples - samples, 0, block.samples()), this);
                samples += block.samples();
            }
            publish();
            files.ifPresent(ScanFiles::flush);
        } catch (UncheckedIOException e) {
            throw unsaved(requireNonNull(e.getCause()));
        }
        return traces.isComplete();
    }

    @Override
    public void column(float[] volts) {
        files.ifPresent(open -> open.column(volts));
    }

    @Override
    public void point(long index, float[] dff) {
        unpublished.add(dff.clone());
        points = index + 1;
        if (unpublished.size() * dff.length >= MAX_VALUES_IN_EVENT) {
            publish();
        }
        files.ifPresent(open -> open.point(index, dff));
    }

    private void publish() {
        if (unpublished.isEmpty()) {
            return;
        }
        ObjectNode event = Json.object()
                .put("id", id)
                .put("first_point", points - unpublished.size())
                .put("point_ms", traces.pointMs());
        labels.forEach(event.putArray("labels")::add);
        ArrayNode baselines = event.putArray("f0_volts");
        ArrayNode cells = event.putArray("dff");
        for (int cell = 0; cell < labels.size(); cell++) {
            baselines.add((float) traces.baselineVolts(cell));
            ArrayNode trace = cells.addArray();
            for (float[] point : unpublished) {
                trace.add(Math.round(1e4 * point[cell]) / 1e4);
            }
        }
        unpublished.clear();
        parts.recorder().event("trace", event);
    }

    /** Keeps what there is, whether or not the scan ran to its end. It never throws, since a halt may be under way. */
    ObjectNode close(ObjectNode reply) {
        try (ScanFiles open = files.orElse(null)) {
            traces.endBaseline(this);
            publish();
            if (open != null) {
                open.describe(reply);
                for (int cell = 0; points > 0 && cell < labels.size(); cell++) {
                    reply.withArrayProperty("f0_volts").add((float) traces.baselineVolts(cell));
                }
            }
        } catch (UncheckedIOException e) {
            reply.withArrayProperty("warnings")
                    .add(unsaved(requireNonNull(e.getCause())).reason.message());
        }
        return reply.put("trace_points", points);
    }
}
