import type { WarningCode } from '../../system/warnings.js';

/**
 * The events, callbacks and promises that are patched alike, by group. `scripts/census/classes.js` lists all others
 * by which a browser can call a page later, and `npm run census` prints what a browser has that is in neither.
 *
 * A row gives an interface and its members, with `new` for the constructor. `DOM` stands for the events of
 * windows, documents and elements, and `self` for what windows and workers share.
 */
export type Members = Record<string, string>;

const BODY = 'arrayBuffer blob bytes formData json text';

// Under the clock

/** Promises that hold the clock for as long as a load may take, and settle in request order. */
export const LOADS: Members = {
  Cache: 'add addAll',
  FontFace: 'load',
  FontFaceSet: 'load',
  Response: BODY,
  WebAssembly: 'compileStreaming instantiateStreaming',
  Worklet: 'addModule',
};

/** Promises for work on another thread. They hold the clock, and settle in request order. */
export const WORK: Members = {
  self: 'createImageBitmap',
  AudioDecoder: 'flush isConfigSupported',
  AudioEncoder: 'flush isConfigSupported',
  BaseAudioContext: 'decodeAudioData',
  Blob: 'arrayBuffer bytes text',
  Cache: 'delete keys match matchAll put',
  CacheStorage: 'delete has keys match open',
  Clients: 'claim get matchAll',
  Clipboard: 'write writeText',
  CookieStore: 'delete get getAll set',
  CSSStyleSheet: 'replace',
  FileSystemDirectoryHandle: 'getDirectoryHandle getFileHandle removeEntry resolve',
  FileSystemFileHandle: 'createSyncAccessHandle createWritable getFile',
  FileSystemWritableFileStream: 'close seek truncate write',
  GPU: 'requestAdapter',
  GPUAdapter: 'requestDevice',
  GPUBuffer: 'mapAsync',
  GPUDevice: 'createComputePipelineAsync createRenderPipelineAsync popErrorScope',
  GPUQueue: 'onSubmittedWorkDone',
  GPUShaderModule: 'getCompilationInfo',
  IDBFactory: 'databases',
  ImageDecoder: 'decode isTypeSupported',
  MediaCapabilities: 'decodingInfo encodingInfo',
  MediaDevices: 'enumerateDevices',
  Navigator: 'getBattery',
  NavigatorUAData: 'getHighEntropyValues',
  OffscreenCanvas: 'convertToBlob',
  Permissions: 'query',
  Request: BODY,
  ServiceWorkerContainer: 'getRegistration getRegistrations',
  StorageManager: 'estimate getDirectory persisted',
  SubtleCrypto: `decapsulateBits decapsulateKey decrypt deriveBits deriveKey digest encapsulateBits encapsulateKey
    encrypt exportKey generateKey getPublicKey importKey sign unwrapKey verify wrapKey`,
  VideoDecoder: 'flush isConfigSupported',
  VideoEncoder: 'flush isConfigSupported',
  VideoFrame: 'copyTo',
  WebAssembly: 'compile instantiate',
};

/** Promises that hold the clock, but may wait for later work and so keep no order. */
export const UNORDERED_WORK: Members = {
  FileSystemFileHandle: 'move',
  FileSystemHandle: 'isSameEntry move queryPermission remove',
  ImageDecoder: 'completed',
  ImageTrackList: 'ready',
  NavigationPreloadManager: 'disable enable getState setHeaderValue',
  OfflineAudioContext: 'resume startRendering',
  ServiceWorkerGlobalScope: 'skipWaiting',
  ServiceWorkerRegistration: 'unregister update',
  StorageBucket: 'estimate expires getDirectory persisted setExpires',
  StorageBucketManager: 'delete keys open',
  SVGImageElement: 'decode',
};

// Warned of

/**
 * Promises and callbacks that may wait for a person, a device or a service. Most are refused at once in a recording, so
 * the clock waits only briefly, and a later result gives a warning.
 */
export const REQUESTS: Members = {
  self: 'getScreenDetails queryLocalFonts setResizable showDirectoryPicker showOpenFilePicker showSaveFilePicker',
  BackgroundFetchManager: 'fetch get getIds',
  Clients: 'openWindow',
  Clipboard: 'read readText',
  ClipboardItem: 'getType',
  CookieStoreManager: 'getSubscriptions subscribe unsubscribe',
  Credential: 'isConditionalMediationAvailable',
  CredentialsContainer: 'create get preventSilentAccess store',
  DataTransferItem: 'getAsFileSystemHandle getAsString',
  DeviceMotionEvent: 'requestPermission',
  DeviceOrientationEvent: 'requestPermission',
  Directory: 'getFiles getFilesAndDirectories',
  Document: `exitFullscreen exitPictureInPicture hasStorageAccess hasUnpartitionedCookieAccess mozCancelFullScreen
    requestStorageAccess`,
  DocumentPictureInPicture: 'requestWindow',
  Element: 'mozRequestFullScreen requestFullscreen requestPointerLock',
  EyeDropper: 'open',
  FileSystemDirectoryEntry: 'getDirectory getFile',
  FileSystemDirectoryReader: 'readEntries',
  FileSystemEntry: 'getParent',
  FileSystemFileEntry: 'file',
  FileSystemHandle: 'requestPermission',
  FileSystemObserver: 'observe',
  Geolocation: 'getCurrentPosition watchPosition',
  HID: 'getDevices requestDevice',
  HTMLMediaElement: 'setSinkId',
  HTMLVideoElement: 'requestPictureInPicture',
  IdleDetector: 'requestPermission start',
  ImageCapture: 'getPhotoCapabilities getPhotoSettings grabFrame takePhoto',
  Keyboard: 'getLayoutMap lock',
  LanguageDetector: 'availability create detect measureInputUsage',
  LanguageModel: 'append availability clone create measureContextUsage prompt',
  MediaDevices: 'getDisplayMedia getUserMedia selectAudioOutput',
  MediaStreamTrack: 'applyConstraints',
  Navigator: 'getInstalledRelatedApps requestMIDIAccess requestMediaKeySystemAccess runAdAuction',
  Notification: 'requestPermission',
  OffscreenCanvas: 'toBlob',
  PaymentRequest: `abort canMakePayment getSecurePaymentConfirmationCapabilities hasEnrolledInstrument
    securePaymentConfirmationAvailability show`,
  PeriodicSyncManager: 'getTags register unregister',
  PresentationRequest: 'getAvailability reconnect start',
  PublicKeyCredential: `getClientCapabilities isConditionalMediationAvailable
    isUserVerifyingPlatformAuthenticatorAvailable`,
  PushManager: 'getSubscription permissionState subscribe',
  RemotePlayback: 'prompt watchAvailability',
  ScreenOrientation: 'lock',
  Serial: 'getPorts requestPort',
  ServiceWorkerRegistration: 'getNotifications showNotification',
  SpeechRecognition: 'available install',
  StorageBucket: 'persist',
  StorageManager: 'persist',
  Summarizer: 'availability create measureInputUsage summarize',
  SyncManager: 'getTags register',
  Translator: 'availability create measureInputUsage translate',
  USB: 'getDevices requestDevice',
  WakeLock: 'request',
  WebGL2RenderingContext: 'makeXRCompatible',
  WebGLRenderingContext: 'makeXRCompatible',
  WindowClient: 'focus navigate',
  XRSystem: 'isSessionSupported requestSession',
};

/** Events that come in real time. One that reaches a listener after page time has moved gives a warning. */
export const LIVE_EVENTS: Members = {
  BackgroundFetchRegistration: 'onprogress',
  BatteryManager: 'onchargingchange onchargingtimechange ondischargingtimechange onlevelchange',
  CreateMonitor: 'ondownloadprogress',
  HIDDevice: 'oninputreport',
  IdleDetector: 'onchange',
  MediaRecorder: 'ondataavailable onerror onpause onresume onstart onstop',
  MIDIInput: 'onmidimessage',
  Notification: 'onclick onclose onerror onshow',
  Sensor: 'onactivate onerror onreading',
  ServiceWorkerGlobalScope: `onbackgroundfetchabort onbackgroundfetchfail onbackgroundfetchsuccess onperiodicsync onpush
    onsync`,
  SpeechRecognition: `onaudioend onaudiostart onend onerror onnomatch onresult onsoundend onsoundstart onspeechend
    onspeechstart onstart`,
  SpeechSynthesisUtterance: 'onboundary onend onerror onmark onpause onresume onstart',
};

/** Members that start something which runs in real time. Any use gives a warning. */
export const LIVE_SOURCES: Record<string, [WarningCode, subject: string]> = {
  'InstallEvent.addRoutes': ['real-time-worker', "A service worker's static route"],
  'LanguageModel.promptStreaming': ['real-time-stream', "The browser's language model"],
  'MediaStreamTrackProcessor.new': ['real-time-media', 'The reading of a live stream'],
  'PressureObserver.new': ['real-time-api', 'A PressureObserver'],
  'RTCPeerConnection.new': ['real-time-socket', 'A WebRTC connection'],
  'SharedWorker.new': ['real-time-worker', 'A shared worker'],
  'Summarizer.summarizeStreaming': ['real-time-stream', "The browser's language model"],
  'Translator.translateStreaming': ['real-time-stream', "The browser's language model"],
  'WebSocketStream.new': ['real-time-socket', 'A WebSocketStream'],
  'WebTransport.new': ['real-time-socket', 'A WebTransport connection'],
};

/** Members that open a part of the browser which is neither captured nor drawn in its place. Any use gives a warning. */
export const UNSHOWN_UI: Record<string, string> = {
  'self.print': 'print dialog',
  'self.showDirectoryPicker': 'folder picker',
  'self.showSaveFilePicker': 'dialog for saving a file',
  'DocumentPictureInPicture.requestWindow': 'picture-in-picture window',
  'EyeDropper.open': 'colour picker',
  'HTMLVideoElement.requestPictureInPicture': 'picture-in-picture window',
  'MediaDevices.getDisplayMedia': 'dialog for sharing a screen',
  'Navigator.share': 'share sheet',
  'PaymentRequest.show': 'payment sheet',
};

export function entriesOf(members: Members): Array<[owner: string, member: string]> {
  return Object.entries(members).flatMap(([owner, names]) =>
    names.split(/\s+/).map((name): [string, string] => [owner, name]),
  );
}
