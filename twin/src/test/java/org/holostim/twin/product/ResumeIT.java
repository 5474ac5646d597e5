package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;

/** Interrupts a session of labelled trials in every way. */
class ResumeIT extends InALab {
    private Lab.Run serve() throws IOException, InterruptedException {
        return lab.start(Lab.LAUNCHER, "serve", "--broker", lab.url()).says("Ready");
    }

    private Lab.Run send(Object... more) throws IOException {
        return lab.start(Lab.LAUNCHER, "send", "x.jsonl", "--broker", lab.url(), List.of(more));
    }

    private List<Integer> delivered() {
        return lab.records(Kind.STIMULUS).stream()
                .filter(record -> record.has("onset_ns"))
                .map(record -> Integer.valueOf(record.get("label").asString()))
                .toList();
    }

    @Test
    void noTrialComesTwiceWhateverEndsTheSenderOrTheController() throws IOException, InterruptedException {
        List<String> lines = new ArrayList<>(List.of("{\"type\": \"arm\", \"lease_ms\": 2000}"));
        for (int first : new int[] {1, 21, 41}) {
            lines.add(Json.text(Commands.sequence(
                            "",
                            IntStream.range(0, 20)
                                    .mapToObj(n -> Commands.step(Lab.CELLS, 5)
                                            .put("at_ms", 200 * n)
                                            .put("label", String.valueOf(first + n))
                                            .put("sham", n % 5 == 4))
                                    .toList())
                    .without("id")));
        }
        Files.write(lab.folder.resolve("x.jsonl"), lines);
        lab.mosquitto();
        Lab.Run controller = serve();

        Lab.Run interrupted = send().says("trial 2 of 60: 2");
        interrupted.signal("TERM");
        var _ = interrupted.exit();
        assertThat(send().says("was interrupted; --resume").exit()).isOne();
        send("--resume").says("trial 22 of 60").process().destroyForcibly().waitFor();
        Lab.Run orphaned = send("--resume").says("trial 40 of 60: 40 (sham)").says("trial 41 of 60");
        assertThat(delivered()).startsWith(IntStream.rangeClosed(1, 40).boxed().toArray(Integer[]::new));

        controller.process().destroyForcibly().waitFor();
        assertThat(orphaned.exit()).isOne();
        // What was planned ahead may have been delivered, and so it is passed over.
        int planned = lab.records(Kind.PLAN).stream()
                .mapToInt(plan -> Integer.parseInt(plan.get("label").asString()))
                .max()
                .orElseThrow();
        int before = delivered().size();
        serve();
        assertThat(send("--resume").exit()).isZero();
        assertThat(send("--resume").says("every trial has been delivered").exit())
                .isZero();
        assertThat(delivered()).isSorted().doesNotHaveDuplicates();
        assertThat(delivered().stream().skip(before))
                .containsExactlyElementsOf(
                        IntStream.rangeClosed(planned + 1, 60).boxed().toList());
    }
}
