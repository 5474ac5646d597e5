package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.holostim.controller.json.Json;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Gives each test a lab of its own. */
abstract class InALab {
    Lab lab;

    @BeforeEach
    void openLab(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) throws IOException {
        lab = new Lab(Files.createDirectory(folder.resolve("a lab's folder")));
    }

    @AfterEach
    void closeLab() {
        lab.close();
    }

    /** Replays the lab's journal, which must pass, and returns the report. */
    JsonNode replay() throws IOException, InterruptedException {
        Lab.Run replay = lab.start(Lab.LAUNCHER, "twin", "replay", "journal", "--out", "report", "--pictures", 0);
        assertThat(replay.exit()).as(replay.err()).isZero();
        return Json.MAPPER.readTree(lab.folder.resolve("report/report.json"));
    }
}
