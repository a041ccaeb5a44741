/** Whether a run that ended so has an answer: it converged, or reached its end in time. */
export const isAnswer = (status: string): status is 'converged' | 'finished' =>
  status === 'converged' || status === 'finished';
