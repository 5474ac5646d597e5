package org.holostim.twin.session;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.script.Script;
import org.holostim.controller.startup.TemporaryFolder;
import org.holostim.controller.startup.WarmUp;
import org.holostim.twin.replay.ScriptReplay;

/** Opens what a user gives the viewer. */
public final class Sources {
    private Sources() {}

    /**
     * A journal's folder, one of its files, or a script, which is played first.
     *
     * @param rig a script's, or the world in which to replay a journal
     * @param progress may throw to give up
     */
    public static Recording open(Path source, Optional<RigFile> rig, DoubleConsumer progress) {
        String name = String.valueOf(source.toAbsolutePath().normalize().getFileName());
        if (JournalReader.isJournal(source)) {
            return JournalIndex.read(source, rig, name, progress);
        }
        RigFile described = rig.orElseGet(RigFile::reference);
        List<String> notes = new ArrayList<>();
        List<Script.Action> script = Script.read(source, described, notes::add);
        var folder = TemporaryFolder.create();
        try {
            WarmUp.kernel();
            ScriptReplay.rehearse(script, described, Instant.now(), folder.path(), progress);
            Recording recording = JournalIndex.read(folder.path(), Optional.empty(), name, _ -> {});
            recording.notes().addAll(notes);
            recording.onClose(folder::close);
            return recording;
        } catch (RuntimeException e) {
            folder.close();
            throw e;
        }
    }
}
