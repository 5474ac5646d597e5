package org.holostim.twin.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.twin.check.Findings;
import org.holostim.twin.check.StimulusCheck;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Writes report.html, report.json and junit.xml. Stimuli go to scratch files as they come, so a long journal needs no more memory
 * than a short one, and the summary is put in front of them at the end.
 */
public final class Report implements Findings, AutoCloseable {
    public static final int USUAL_PICTURES = 100;

    /** Hears of a replay while it runs. */
    public interface Listener {
        /** An exception from here ends the replay. */
        void progress(double share, Summary soFar);

        default void warning(String what) {}
    }

    private final Path folder;
    private final int maxPictured;
    private final Listener listener;
    private final TestCases cases = new TestCases();
    private final Overview overview = new Overview();
    private final Summary summary;
    private final Path htmlPart;
    private final Path jsonPart;
    private final OutputStream html;
    private final OutputStream json;

    private JsonNode plan = Json.object();
    private JsonNode outcome = Json.object();

    /** The controller would take an exception from its journal for a fault of its own, so it waits here. */
    private @Nullable IOException failure;

    /** @param maxPictured how many passing stimuli get pictures, and how many failing ones */
    public Report(Path folder, String source, int maxPictured, Listener listener) {
        this.folder = folder;
        this.maxPictured = maxPictured;
        this.listener = listener;
        summary = new Summary(source);
        htmlPart = folder.resolve("report.html.partial");
        jsonPart = folder.resolve("report.json.partial");
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            html = Files.newOutputStream(htmlPart);
            json = Files.newOutputStream(jsonPart);
        } catch (IOException e) {
            throw Problem.with("cannot write a report in " + folder, e);
        }
    }

    @Override
    public void session(RigFile belief, RigFile world) {
        summary.setSession(belief.calibration(), world);
        overview.newSession();
    }

    @Override
    public void played(JsonNode itsPlan, JsonNode itsOutcome) {
        plan = itsPlan;
        outcome = itsOutcome;
    }

    @Override
    public void sham(JsonNode itsPlan, JsonNode itsOutcome, List<String> faults) {
        summary.addSham();
        overview.addSham(itsPlan, itsOutcome);
        Findings.super.sham(itsPlan, itsOutcome, faults);
    }

    @Override
    public void stimulus(StimulusCheck check) {
        int number = summary.add(check);
        cases.add(number, check);
        overview.add(check, outcome);
        String label = plan.path("label").asString("");
        int ofItsKind = check.passed() ? number - summary.failedStimuli() : summary.failedStimuli();
        try {
            html.write(StimulusSection.html(number, label, check, ofItsKind <= maxPictured)
                    .getBytes(UTF_8));
            json.write((number == 1 ? "\n" : ",\n").getBytes(UTF_8));
            json.write(Json.MAPPER.writeValueAsBytes(StimulusSection.json(check).put("label", label)));
        } catch (IOException e) {
            failure = e;
        }
    }

    @Override
    public void progress(double share) {
        listener.progress(share, summary);
    }

    @Override
    public void departure(String what, boolean fails) {
        if (summary.addDeparture(what, fails) <= 10) {
            listener.warning(what);
        }
    }

    @Override
    public void notDone(JsonNode reply) {
        summary.addNotDone(reply);
        if (summary.commandsNotDone() <= 10) {
            listener.warning(Summary.describe(reply));
        }
    }

    @Override
    public void failure(String what) {
        summary.addFailure(what);
    }

    @Override
    public void note(String what) {
        summary.addNote(what);
    }

    /** In a {@code strict} report's test cases, a command that was not done is a failure. */
    public Summary finish(boolean strict) {
        try (InputStream template = requireNonNull(Report.class.getResourceAsStream("head.html"))) {
            if (failure != null) {
                throw failure;
            }
            assemble(
                    "report.html",
                    new String(template.readAllBytes(), UTF_8) + summary.html(maxPictured, overview),
                    htmlPart,
                    "</main></body></html>\n");
            String head = summary.json().toPrettyString();
            assemble(
                    "report.json",
                    head.substring(0, head.lastIndexOf('}')).stripTrailing() + ",\n  \"stimuli\" : [",
                    jsonPart,
                    "\n  ]\n}\n");
            Files.write(folder.resolve("junit.xml"), cases.xml(summary, strict));
        } catch (IOException e) {
            throw Problem.with("cannot write a report in " + folder, e);
        }
        return summary;
    }

    private void assemble(String name, String head, Path body, String tail) throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve(name))) {
            out.write(head.getBytes(UTF_8));
            Files.copy(body, out);
            out.write(tail.getBytes(UTF_8));
        }
    }

    @Override
    public void close() {
        try {
            html.close();
            json.close();
            Files.deleteIfExists(htmlPart);
            Files.deleteIfExists(jsonPart);
        } catch (IOException e) {
            listener.warning("could not remove " + htmlPart + ": " + Problem.reason(e));
        }
    }
}
