/** Lets files be dropped anywhere on the page, while `isOpen`. A drop never navigates away from a run. */
export function acceptDrops(isOpen: () => boolean, take: (files: File[]) => void): void {
  const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;
  // Entering a child leaves its parent, so only a count tells when the pointer has left the page.
  let depth = 0;
  const setDepth = (next: number): void => {
    depth = Math.max(0, next);
    document.body.classList.toggle('dropping', depth > 0 && isOpen());
  };
  addEventListener('dragenter', (event) => hasFiles(event) && setDepth(depth + 1));
  addEventListener('dragleave', (event) => hasFiles(event) && setDepth(depth - 1));
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer || !hasFiles(event)) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = isOpen() ? 'copy' : 'none';
  });
  addEventListener('drop', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    setDepth(0);
    if (isOpen()) take([...(event.dataTransfer?.files ?? [])]);
  });
}
